#pragma once

#include "alloy/alloy.hpp"

namespace ingot {

/// Enthalpy is in kelvin: H = t (r + (1 - r) g) + S g, where t is the temperature above the nominal
/// liquidus, r = c_solid / c_liquid and S = L / c_liquid.
class HeatContent {
 public:
  HeatContent() = default;
  explicit HeatContent(const Alloy& alloy)
      : reference_(alloy.liquidus()),
        latent_(alloy.latent_heat / alloy.specific_heat.liquid),
        ratio_(alloy.specific_heat.solid / alloy.specific_heat.liquid) {}

  [[nodiscard]] double reference_temperature() const { return reference_; }
  [[nodiscard]] double latent() const { return latent_; }

  [[nodiscard]] double sensible_capacity(double liquid_fraction) const {
    return ratio_ + (1 - ratio_) * liquid_fraction;
  }

  [[nodiscard]] double enthalpy(double temperature, double liquid_fraction) const {
    return (temperature - reference_) * sensible_capacity(liquid_fraction) +
           latent_ * liquid_fraction;
  }

 protected:
  double reference_ = 0;
  double latent_ = 0;
  double ratio_ = 1;
};

}  // namespace ingot
