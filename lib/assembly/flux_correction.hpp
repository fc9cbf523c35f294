#pragma once

#include "grid/region_map.hpp"
#include "grid/statistics.hpp"

namespace ingot {

/// Raises upwind convection to second order by deferred correction: the matrix stays upwind, and
/// the difference from a van Leer reconstruction of the old values enters as a known flux.
class FluxCorrection {
 public:
  /// The stored content before the step, and as predicted for its end.
  struct Trend {
    const Field& old;
    const Field& predicted;
    bool usable;
  };

  /// `grid` may be cropped to the metal.
  FluxCorrection(const Grid& grid, const RegionMap& regions);

  /// The ghosts of `values` must be current.
  void compute(const Metric& metric, const FaceField& flux, const Field& values);

  /// Scales the fluxes down where a step of `dt` would take a cell that holds `storage` for each
  /// unit of value outside the field's present range. Implicit upwinding cannot leave a range, so
  /// the whole step is then bounded at any Courant number.
  ///
  /// That scaling grows with the step, so alone it would make a steady state depend on the step.
  /// If `trend` is usable, cells that are to move far less than their distance from the ends of the
  /// range are trusted with their whole flux; the caller must then ask overshot().
  void keep_bounded(const Metric& metric, const Field& values, const Field& storage, double dt,
                    const Trend& trend);

  /// Collective. Whether a trusted cell has left the range. Only such a cell can hold a new
  /// extreme, so if none has, the step is bounded.
  [[nodiscard]] bool overshot(const Field& solved) const;

  void add_to(Rows rows, Field& inflow) const;

 private:
  void level_beside_moulds(const Metric& metric, int axis);

  const Grid& grid_;
  Rows metal_;
  std::array<std::vector<Index>, 3>
      beside_moulds_;  ///< the metal cells with one along each axis, ghosts included
  FaceField correction_;
  Range range_{};
  Field slope_;
  BasicField<float> trust_;          ///< 1 if a cell is trusted to rise, plus 2 if it is to fall
  Field rise_share_, fall_share_;    ///< of the fluxes into a cell, and out of it, that it can take
  std::vector<double> gain_, loss_;  ///< those fluxes, along one row
};

}  // namespace ingot
