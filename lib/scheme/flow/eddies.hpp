#pragma once

#include "scheme/state.hpp"

namespace ingot {

/// As a gradient: of each velocity component, along each axis.
using Tensor = std::array<Point, 3>;

/// The mixing by eddies that are smaller than the cells: a mixing length in 2D, and Nicoud and
/// Ducros's WALE in 3D. Cells that viscosity keeps smooth have none, and so a resolved flow has
/// none. It fades out in mush, and beside solid and walls.
class Eddies {
 public:
  /// The eddy viscosity over the eddy diffusivity, of heat, solutes and grains alike.
  static constexpr double prandtl_number = 0.9;

  Eddies(const RegionMap& regions, const Model& model);

  /// Collective. `openness` is the liquid fraction as the flow sees it.
  void follow(const State& state, const Field& openness);

  /// m2/s, in the cells and their ghosts; zero where there is no metal.
  [[nodiscard]] const Field& viscosity() const { return viscosity_; }
  [[nodiscard]] double diffusivity(Index n) const { return viscosity_[n] / prandtl_number; }

 private:
  [[nodiscard]] double fade(Index n) const;
  [[nodiscard]] Tensor gradient(const State& state, Index n, const Triple& cell) const;
  [[nodiscard]] double unresolved(const Tensor& gradient, const Triple& cell) const;

  const RegionMap& regions_;
  const Layout& layout_;
  const Material& material_;
  Field porosity_;  ///< 0 in moulds and beyond the walls to which the melt sticks
  Field viscosity_;
};

}  // namespace ingot
