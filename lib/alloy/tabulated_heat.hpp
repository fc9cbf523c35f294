// Enthalpy where specific heats are tables. As in HeatContent, it is in kelvin, and is zero for
// solid at the nominal liquidus.
#pragma once

#include "alloy/alloy.hpp"

namespace ingot {

/// Of one phase, or of a mould.
class SensibleHeat {
 public:
  /// `capacity` is dH/dT.
  SensibleHeat(const Table& capacity, double reference_temperature)
      : capacity_(capacity), at_reference_(capacity.integral(reference_temperature)) {}

  [[nodiscard]] const Table& capacity() const { return capacity_; }
  [[nodiscard]] double enthalpy(double temperature) const {
    return capacity_.integral(temperature) - at_reference_;
  }
  /// The temperature at an enthalpy, and dH/dT there.
  [[nodiscard]] std::array<double, 2> at_enthalpy(double enthalpy) const {
    return capacity_.reaching(enthalpy + at_reference_);
  }
  void at_enthalpies(std::span<const double> enthalpies, double* temperatures,
                     double* capacities) const {
    capacity_.reaching(enthalpies, at_reference_, temperatures, capacities);
  }

 private:
  Table capacity_;
  double at_reference_;
};

struct TabulatedHeat {
  explicit TabulatedHeat(const Alloy& alloy)
      : solid(alloy.tables.specific_heat->solid.times(1 / alloy.specific_heat.liquid),
              alloy.liquidus()),
        liquid(alloy.tables.specific_heat->liquid.times(1 / alloy.specific_heat.liquid),
               alloy.liquidus()),
        latent(alloy.latent_heat / alloy.specific_heat.liquid) {}

  [[nodiscard]] double latent_at(double temperature) const {
    return latent + liquid.enthalpy(temperature) - solid.enthalpy(temperature);
  }
  [[nodiscard]] double enthalpy(double temperature, double liquid_fraction) const {
    return solid.enthalpy(temperature) + liquid_fraction * latent_at(temperature);
  }
  [[nodiscard]] double sensible_capacity(double temperature, double liquid_fraction) const {
    return (1 - liquid_fraction) * solid.capacity()(temperature) +
           liquid_fraction * liquid.capacity()(temperature);
  }

  SensibleHeat solid, liquid;
  double latent;
};

}  // namespace ingot
