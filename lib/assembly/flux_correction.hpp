#pragma once

#include "grid/metric.hpp"

namespace ingot {

/// Raises upwind convection to second order by deferred correction: the matrix stays upwind, and
/// the difference from a van Leer reconstruction of the old values enters as a known flux.
class FluxCorrection {
 public:
  explicit FluxCorrection(const Grid& grid);

  /// The ghosts of `values` must be current.
  void compute(const Metric& metric, const FaceField& flux, const Field& values);

  /// Scales the fluxes down where a step of `dt` would take a cell that holds `storage` for each
  /// unit of value outside the field's present range. Implicit upwinding cannot leave a range, so
  /// the whole step is then bounded at any Courant number.
  void keep_bounded(const Metric& metric, const Field& values, const Field& storage, double dt);

  void add_to(Rows rows, Field& inflow) const;

 private:
  const Grid& grid_;
  FaceField correction_;
  Field slope_;
  Field gain_;
  Field loss_;
};

}  // namespace ingot
