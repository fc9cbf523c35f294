#include <fmt/format.h>

#include "input/quantity.hpp"
#include "input/sections.hpp"
#include "input/shipped.hpp"
#include "input/text.hpp"

namespace ingot {
namespace {

/// The values at the liquidus. `tables` gets the rest, if either phase's varies.
PhasePair make_pair(const Node& node, double liquidus, FileReader& files,
                    std::optional<PhaseTables>& tables) {
  const auto of_phase = [&](const char* phase) {
    return Table(make_points(node.find(phase) != nullptr ? node[phase] : node, files));
  };
  const PhaseTables given = {of_phase("solid"), of_phase("liquid")};
  if (given.varies_with_temperature()) tables = given;
  return {given.solid(liquidus), given.liquid(liquidus)};
}

void require_latent_heat(const Node& specific_heat, const Alloy& alloy) {
  constexpr int samples = 100;
  const Material material(alloy);
  for (int n = 0; n <= samples; ++n) {
    const double temperature =
        std::lerp(alloy.melting_point, alloy.eutectic_temperature(), 1.0 * n / samples);
    if (material.enthalpy(temperature, 1) > material.enthalpy(temperature, 0) &&
        material.heat.enthalpy(temperature, 1) > material.heat.enthalpy(temperature, 0))
      continue;
    specific_heat.fail(fmt::format(
        "the phases differ so much that the latent heat would be negative at {:g} C", temperature));
  }
}

double solid_mixing(const Node& model) {
  if (model.is(Node::Kind::word)) return model.text == "lever" ? 1 : 0;
  const double fourier = model["back_diffusion"].number;
  return fourier / (0.5 + fourier);  // Ohnaka's 2F / (1 + 2F)
}

}  // namespace

void apply_preset(Node& section, const std::string& path, const std::string& shelf,
                  const std::string& noun) {
  Node* preset = section.find("preset");
  if (preset == nullptr || !preset->is(Node::Kind::word)) return;
  preset->path = path + ".preset";
  const auto file = find_shipped(shelf, preset->text);
  if (!file)
    preset->fail("there is no " + noun + " '" + preset->text + "'; " +
                 suggest(preset->text, shipped_names(shelf)));
  preset->text = file->name;
  section.merge_beneath(
      parse_yaml(file->text, preset->origin + " (preset " + file->name + ")", false));
}

void complete_alloy(Node& section) {
  apply_preset(section, "alloy", "cases/alloys", "alloy");
  Node* concentration = section.find("concentration");
  if (concentration == nullptr || !concentration->is(Node::Kind::word)) return;
  concentration->path = "alloy.concentration";
  if (parse_quantity(*concentration, "wt%") == 0) {
    // Without solute these have no effect; any valid phase diagram will do.
    section.merge_beneath(
        parse_yaml("{solutal_expansion: 0, eutectic_concentration: 50, partition_coefficient: 0.5, "
                   "liquidus_slope: -0.01}",
                   section.origin, false));
  }
}

Alloy make_alloy(const Node& section, int dim, FileReader& files) {
  const auto value = [&](const char* key) { return section[key].number; };
  Alloy alloy = {.density = value("density"),
                 .specific_heat = {},
                 .conductivity = {},
                 .latent_heat = value("latent_heat"),
                 .thermal_expansion = value("thermal_expansion"),
                 .solutal_expansion = value("solutal_expansion"),
                 .dendrite_arm_spacing = value("dendrite_arm_spacing"),
                 .melting_point = value("melting_point"),
                 .eutectic_concentration = value("eutectic_concentration"),
                 .partition_coefficient = value("partition_coefficient"),
                 .liquidus_slope = value("liquidus_slope"),
                 .concentration = value("concentration"),
                 .liquid_diffusivity = value("liquid_diffusivity"),
                 .solid_mixing = solid_mixing(section["microsegregation"])};
  const Node& factor = section["permeability_factor"];
  alloy.permeability_factor.fill(factor.number);
  if (factor.is(Node::Kind::list)) alloy.permeability_factor = make_vector(factor, dim);
  if (alloy.concentration > alloy.eutectic_concentration) {
    section["concentration"].fail(
        fmt::format("{} wt% is beyond the eutectic at {} wt%; describe the alloy with the other "
                    "element as solvent",
                    alloy.concentration, alloy.eutectic_concentration));
  }
  if (alloy.eutectic_temperature() <= absolute_zero) {
    section["liquidus_slope"].fail(fmt::format(
        "this puts the eutectic at {:g} C, under absolute zero; the slope is in K for each wt%",
        alloy.eutectic_temperature()));
  }
  const double liquidus = alloy.liquidus();
  alloy.specific_heat =
      make_pair(section["specific_heat"], liquidus, files, alloy.tables.specific_heat);
  alloy.conductivity =
      make_pair(section["conductivity"], liquidus, files, alloy.tables.conductivity);
  const Table viscosity(make_points(section["viscosity"], files));
  alloy.viscosity = viscosity(liquidus);
  if (viscosity.varies()) alloy.tables.viscosity = viscosity;
  require_latent_heat(section["specific_heat"], alloy);
  return alloy;
}

}  // namespace ingot
