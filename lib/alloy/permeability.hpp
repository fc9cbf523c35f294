#pragma once

#include "alloy/alloy.hpp"

namespace ingot {

/// A cell with less liquid than this is closed to flow. Its permeability would be 1e-14 of the
/// squared arm spacing.
inline constexpr double closed_liquid_fraction = 1e-4;

/// Freezing is counted from this liquid fraction: a melt at its liquidus holds traces of solid that
/// come and go.
inline constexpr double freezing_start_fraction = 0.99;

/// Carman-Kozeny: K = spacing^2 g^3 / (180 (1 - g)^2).
class DarcyDrag {
 public:
  DarcyDrag() = default;
  explicit DarcyDrag(const Alloy& alloy)
      : rate_(180 * alloy.kinematic_viscosity() /
              (alloy.dendrite_arm_spacing * alloy.dendrite_arm_spacing)) {}

  /// mu / (rho K), in 1/s; finite even in solid.
  [[nodiscard]] double operator()(double liquid_fraction) const {
    const double open =
        liquid_fraction > closed_liquid_fraction ? liquid_fraction : closed_liquid_fraction;
    return rate_ * (1 - open) * (1 - open) / (open * open * open);
  }

 private:
  double rate_ = 0;
};

}  // namespace ingot
