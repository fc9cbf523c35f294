#include "scheme/heat/moulds.hpp"

namespace ingot {

Moulds::Moulds(const RegionMap& regions, const Model& model) : regions_(regions) {
  const Material& metal = model.material;
  for (const Region& region : model.regions) {
    const Table own = region.solid.specific_heat.times(region.solid.density / metal.heat_capacity);
    heat_.emplace_back(region.role == Role::mould ? own : Table(1),
                       metal.heat.reference_temperature());
  }
}

void Moulds::equilibrate(State& state, Field& capacity) const {
  for (int region = 1; region < regions_.count(); ++region) {
    const SensibleHeat& heat = heat_[region];
    for (const Row& row : regions_.runs(region)) {
      heat.at_enthalpies(std::span(&state.enthalpy[row.start], row.length),
                         &state.temperature[row.start], &capacity[row.start]);
    }
  }
}

std::array<double, 2> diffusivity_range(const Model& model) {
  const Material& metal = model.material;
  const double best =
      std::max(metal.conductivity.solid.largest(), metal.conductivity.liquid.largest());
  std::array range = {metal.thermal_diffusivity, best / metal.heat_capacity};
  for (const Region& region : model.regions) {
    if (region.role != Role::mould) continue;
    const auto& [density, specific_heat, conductivity] = region.solid;
    range = {std::min(range[0], conductivity.least() / (density * specific_heat.largest())),
             std::max(range[1], conductivity.largest() / (density * specific_heat.least()))};
  }
  return range;
}

}  // namespace ingot
