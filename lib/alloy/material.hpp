// Every property of the metal that the equations read, apart from its phase diagram.
#pragma once

#include "alloy/heat_content.hpp"
#include "alloy/permeability.hpp"
#include "alloy/tabulated_heat.hpp"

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
        packing(alloy.packing),
        heat_capacity(alloy.heat_capacity()),
        thermal_diffusivity(alloy.thermal_diffusivity()),
        kinematic_viscosity(alloy.kinematic_viscosity()),
        solutes(alloy.solutes()),
        nominal_concentration(alloy.concentration),
        permeability_factor(alloy.permeability_factor),
        heat(alloy),
        conductivity(alloy.tables.conductivity.value_or(
            PhaseTables{Table(alloy.conductivity.solid), Table(alloy.conductivity.liquid)})),
        relative_viscosity(
            alloy.tables.viscosity ? alloy.tables.viscosity->times(1 / alloy.viscosity) : Table(1)),
        drag(alloy),
        spacing_law(alloy.spacing_law),
        arm_spacing(alloy.dendrite_arm_spacing),
        thermal_expansion(alloy.thermal_expansion),
        liquid_density(alloy.tables.liquid_density),
        has_solute_(alloy.has_solute()) {
    for (const SoluteData& solute : solutes)
      solute_diffusivity = std::max(solute_diffusivity, solute.liquid_diffusivity);
    if (alloy.tables.specific_heat) tabulated_heat.emplace(alloy);
  }

  [[nodiscard]] double enthalpy(double temperature, double liquid_fraction) const {
    const double by_mass = reweighed(liquid_fraction, packing);
    return tabulated_heat ? tabulated_heat->enthalpy(temperature, by_mass)
                          : heat.enthalpy(temperature, by_mass);
  }
  [[nodiscard]] double sensible_capacity(double temperature, double liquid_fraction) const {
    return tabulated_heat ? tabulated_heat->sensible_capacity(temperature, liquid_fraction)
                          : heat.sensible_capacity(liquid_fraction);
  }
  /// The enthalpy of the liquid less that of the solid.
  [[nodiscard]] double latent_heat(double temperature) const {
    return tabulated_heat ? tabulated_heat->latent_at(temperature) : heat.latent_heat(temperature);
  }
  [[nodiscard]] double solid_by_mass(double liquid_fraction) const {
    return 1 - reweighed(liquid_fraction, packing);
  }
  /// Of either phase, at any temperature.
  [[nodiscard]] double least_capacity() const {
    return tabulated_heat ? std::min(tabulated_heat->solid.capacity().least(),
                                     tabulated_heat->liquid.capacity().least())
                          : std::min(1.0, heat.sensible_capacity(0));
  }

  [[nodiscard]] bool shrinks() const { return packing != 1; }
  /// The mass of a cell without voids, over that of its volume of liquid.
  [[nodiscard]] double full_mass(double liquid_fraction) const {
    return liquid_fraction + packing * (1 - liquid_fraction);
  }

  [[nodiscard]] bool has_solute() const { return has_solute_; }

  /// The share by which the liquid is denser at one temperature than at another.
  [[nodiscard]] double thermal_excess(double temperature, double reference) const {
    return liquid_density ? (*liquid_density)(temperature) / (*liquid_density)(reference)-1
                          : -thermal_expansion * (temperature - reference);
  }
  /// And than the nominal melt at its liquidus.
  [[nodiscard]] double density_excess(double temperature, const Composition& liquid) const {
    double excess = thermal_excess(temperature, heat.reference_temperature());
    for (std::size_t n = 0; n < solutes.size(); ++n)
      excess -= solutes[n].solutal_expansion * (liquid[n] - solutes[n].concentration);
    return excess;
  }

  double density = 0;        ///< of the liquid
  double packing = 1;        ///< the solid's density over that
  double heat_capacity = 0;  ///< J/(m3 K). Enthalpy is carried in kelvin: divided by this
  double thermal_diffusivity = 0;
  double kinematic_viscosity = 0;
  std::vector<SoluteData> solutes;
  double solute_diffusivity = 0;     ///< the largest in the liquid
  double nominal_concentration = 0;  ///< of the first solute
  std::array<double, 3> permeability_factor{};

  HeatContent heat;  ///< with the specific heats of the nominal liquidus
  std::optional<TabulatedHeat> tabulated_heat;
  PhaseTables conductivity;
  Table relative_viscosity{1};  ///< over temperature
  DarcyDrag drag;
  std::optional<SpacingLaw> spacing_law;
  double arm_spacing = 0;  ///< that of `drag`
  double thermal_expansion = 0;
  std::optional<Table> liquid_density;  ///< over temperature, in place of that

 private:
  bool has_solute_ = false;
};

}  // namespace ingot
