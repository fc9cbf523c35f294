#include <fmt/format.h>

#include "input/quantity.hpp"
#include "input/sections.hpp"
#include "input/shipped.hpp"
#include "input/text.hpp"

namespace ingot {
namespace {

PhasePair make_pair(const Node& node) {
  if (node.is(Node::Kind::number)) return {node.number, node.number};
  return {node["solid"].number, node["liquid"].number};
}

double solid_mixing(const Node& model) {
  if (model.is(Node::Kind::word)) return model.text == "lever" ? 1 : 0;
  const double fourier = model["back_diffusion"].number;
  return fourier / (0.5 + fourier);  // Ohnaka's 2F / (1 + 2F)
}

}  // namespace

void complete_alloy(Node& section) {
  if (Node* preset = section.find("preset"); preset != nullptr && preset->is(Node::Kind::word)) {
    preset->path = "alloy.preset";
    const auto file = find_shipped("cases/alloys", preset->text);
    if (!file) {
      preset->fail("there is no alloy '" + preset->text + "'; " +
                   suggest(preset->text, shipped_names("cases/alloys")));
    }
    preset->text = file->name;
    section.merge_beneath(
        parse_yaml(file->text, preset->origin + " (preset " + file->name + ")", false));
  }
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

Alloy make_alloy(const Node& section, int dim) {
  const auto value = [&](const char* key) { return section[key].number; };
  Alloy alloy = {.density = value("density"),
                 .specific_heat = make_pair(section["specific_heat"]),
                 .conductivity = make_pair(section["conductivity"]),
                 .latent_heat = value("latent_heat"),
                 .viscosity = value("viscosity"),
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
  for (const double temperature : {alloy.melting_point, alloy.eutectic_temperature()}) {
    const double gap = alloy.specific_heat.liquid - alloy.specific_heat.solid;
    if (alloy.latent_heat + gap * (temperature - alloy.liquidus()) <= 0) {
      section["specific_heat"].fail(
          fmt::format("the phases differ so much that the latent heat would be negative at {:g} C",
                      temperature));
    }
  }
  return alloy;
}

}  // namespace ingot
