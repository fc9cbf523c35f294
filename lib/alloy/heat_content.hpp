#pragma once

#include <cmath>

#include "alloy/alloy.hpp"

namespace ingot {

/// Stands for the infinite dH/dT of isothermal freezing.
inline constexpr double plateau_capacity = 1e6;

/// Makes a melt that starts at its liquidus count as liquid, whichever way rounding falls.
inline constexpr double liquidus_margin = 1e-11;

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

  [[nodiscard]] double temperature(double enthalpy, double liquid_fraction) const {
    return reference_ + (enthalpy - latent_ * liquid_fraction) / sensible_capacity(liquid_fraction);
  }

  /// dH/dg.
  [[nodiscard]] double latent_heat(double temperature) const {
    return latent_ + (1 - ratio_) * (temperature - reference_);
  }

  /// The liquid fraction, unbounded, at which a cell at `temperature` has this enthalpy.
  [[nodiscard]] double fraction(double enthalpy, double temperature) const {
    return (enthalpy - ratio_ * (temperature - reference_)) / latent_heat(temperature);
  }

  /// dH/dT, where the temperature rises with the liquid fraction by `steepness`.
  [[nodiscard]] double capacity(double temperature, double liquid_fraction,
                                double steepness) const {
    const double release = latent_heat(temperature);
    const double least = release * (1 / plateau_capacity);
    const double mushy = release / (steepness > least ? steepness : least);
    return sensible_capacity(liquid_fraction) +
           (liquid_fraction * (1 - liquidus_margin - liquid_fraction) > 0 ? mushy : 0);
  }

  /// The liquid fraction at this enthalpy, on a straight line between two states or at its ends.
  [[nodiscard]] double fraction_between(double given, const PathPoint& cold,
                                        const PathPoint& hot) const {
    const double rise = hot.temperature - cold.temperature;
    const double gain = hot.liquid_fraction - cold.liquid_fraction;
    const double rest = std::max(given - enthalpy(cold.temperature, cold.liquid_fraction), 0.0);
    const double linear =
        rise * sensible_capacity(cold.liquid_fraction) + gain * latent_heat(cold.temperature);
    const double root =
        std::sqrt(std::max(linear * linear + 4 * (1 - ratio_) * rise * gain * rest, 0.0));
    const double share = 2 * rest / (linear + root + vanishing);
    return share < 1 ? cold.liquid_fraction + share * gain : hot.liquid_fraction;
  }

 protected:
  double reference_ = 0;
  double latent_ = 0;
  double ratio_ = 1;
};

}  // namespace ingot
