#pragma once

#include "scheme/heat/wall_heat.hpp"

namespace ingot {

/// One side of a cell of metal, and the heat that leaves through it.
struct Outlet {
  double flux = 0;         ///< W/m2, outward
  double conductance = 0;  ///< W/(m2 K): how that grows with the cell's temperature
  double depth = 0;        ///< from the cell's centre to its face, or to the true surface
};

/// Reads the terms of the energy equation cell by cell, whatever lies beyond each side.
class Outlets {
 public:
  /// A side that is a true surface, and one of its wall terms if it has any.
  struct Rim {
    Index key;
    double depth;
    std::optional<std::size_t> term;
  };

  /// All three must outlive this, which follows their changes.
  Outlets(const RegionMap& regions, const WallHeat& walls, const Stencil& couplings,
          double heat_capacity);

  /// Of an owned cell, on the lower and the upper side.
  [[nodiscard]] std::array<Outlet, 2> along(const Triple& cell, int axis,
                                            const Field& temperature) const;

  /// `way` is twice the axis, plus 1 for the upper side.
  [[nodiscard]] std::span<const Rim> rims(Index n, int way) const;

  /// From 0 to 1: whether a `fall` in temperature within a cell is enough for its inner structure
  /// to affect a freezing time. It is compared with the fall from the cell's `own` temperature to
  /// the `coldest` cell, or to the coldest surroundings.
  [[nodiscard]] double steepness(double fall, double own, double coldest) const;

 private:
  const RegionMap& regions_;
  const WallHeat& walls_;
  const Stencil& couplings_;
  double heat_capacity_;
  double coldest_surroundings_ = std::numeric_limits<double>::max();
  std::vector<Rim> rims_;  ///< in the order of their keys
  BasicField<std::uint8_t> has_rims_;
};

}  // namespace ingot
