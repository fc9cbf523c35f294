// Whole-casting measures of a state and of the step that led to it.
#pragma once

#include "grid/metric.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Means are by volume, over all ranks.
struct Diagnostics {
  double solid_fraction;
  double most_liquid;  ///< the largest liquid fraction
  double concentration_min, concentration_max;
  double temperature_min, temperature_max;
  double mean_excess;  ///< of C - C0
  double rms_excess;
  double mean_enthalpy;
  double top_speed, rms_speed;
  // Root mean squares of the change from the earlier state.
  double velocity_change, temperature_change, fraction_change, concentration_change;

  [[nodiscard]] bool finite() const;
};

Diagnostics diagnose(const Grid& grid, const Metric& cells, double nominal_concentration,
                     const State& earlier, const State& state);

/// A velocity component at a cell's centre.
inline double centred_velocity(const Layout& layout, const State& state, int axis, Index n) {
  if (axis >= layout.dim()) return 0;
  return (state.velocity[axis][n] + state.velocity[axis][n + layout.stride(axis)]) / 2;
}

}  // namespace ingot
