// Every property of the metal that the equations read, apart from its phase diagram.
#pragma once

#include "alloy/heat_content.hpp"
#include "alloy/permeability.hpp"

namespace ingot {

/// The Boussinesq density of the liquid, relative to the nominal melt at a reference temperature.
struct DensityExcess {
  double thermal_expansion, temperature, solutal_expansion, concentration;

  [[nodiscard]] double operator()(double at_temperature, double liquid_concentration) const {
    return -thermal_expansion * (at_temperature - temperature) -
           solutal_expansion * (liquid_concentration - concentration);
  }
};

/// A property that varies is a law: a small value that a kernel copies and inlines. The plain
/// numbers are those of the nominal melt, and serve as scales.
struct Material {
  Material() = default;
  explicit Material(const Alloy& alloy)
      : density(alloy.density),
        heat_capacity(alloy.heat_capacity()),
        thermal_diffusivity(alloy.thermal_diffusivity()),
        kinematic_viscosity(alloy.kinematic_viscosity()),
        solute_diffusivity(alloy.liquid_diffusivity),
        nominal_concentration(alloy.concentration),
        permeability_factor(alloy.permeability_factor),
        heat(alloy),
        conductivity(alloy.conductivity),
        drag(alloy),
        density_excess{alloy.thermal_expansion, alloy.liquidus(), alloy.solutal_expansion,
                       alloy.concentration} {}

  [[nodiscard]] bool has_solute() const { return nominal_concentration > 0; }

  double density = 0;
  double heat_capacity = 0;  ///< J/(m3 K). Enthalpy is carried in kelvin: divided by this
  double thermal_diffusivity = 0;
  double kinematic_viscosity = 0;
  double solute_diffusivity = 0;  ///< in the liquid
  double nominal_concentration = 0;
  std::array<double, 3> permeability_factor{};

  HeatContent heat;
  PhasePair conductivity;
  DarcyDrag drag;
  DensityExcess density_excess{};  ///< about the nominal liquidus
};

}  // namespace ingot
