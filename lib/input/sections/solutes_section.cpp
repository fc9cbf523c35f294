#include <fmt/format.h>

#include <cmath>
#include <regex>

#include "formats/text.hpp"
#include "input/calphad.hpp"
#include "input/sections/sections.hpp"

namespace ingot {
namespace {

/// Names become those of datasets and columns.
void require_solute_name(const Node& node, const std::string& name, const Alloy& alloy) {
  static const std::regex plain("[A-Za-z][A-Za-z0-9_+-]{0,31}");
  if (!std::regex_match(name, plain) || name == "min" || name == "max") {
    node.fail("'" + name +
              "' cannot name a solute; begin with a letter, use up to 32 letters, digits, _, + and "
              "-, and avoid 'min' and 'max'");
  }
  for (const SoluteData& earlier : alloy.named_solutes) {
    if (lower_case(earlier.name) == lower_case(name)) node.fail("'" + name + "' is given twice");
  }
  if (alloy.named_solutes.size() == most_solutes)
    node.fail(fmt::format("an alloy may have up to {} solutes", most_solutes));
}

void add_transport(const Node& entry, SoluteData& solute) {
  solute.solutal_expansion = entry["solutal_expansion"].number;
  if (const Node* own = entry.find("liquid_diffusivity")) solute.liquid_diffusivity = own->number;
}

void require_falling_liquidus(const Node& list, const Alloy& alloy) {
  constexpr int samples = 100;
  for (int n = 1; n <= samples; ++n) {
    double steepness = 0;
    double worst = 0;
    std::size_t culprit = 0;
    for (std::size_t i = 0; i < alloy.named_solutes.size(); ++i) {
      const SoluteData& solute = alloy.named_solutes[i];
      const double partition = solute.partition_coefficient;
      const double own = solute.liquidus_slope * (partition - 1) * solute.concentration /
                         std::pow(std::lerp(partition, 1.0, 1.0 * n / samples), 2);
      steepness += own;
      if (own < worst) culprit = i;
      worst = std::min(worst, own);
    }
    if (steepness >= 0) continue;
    list.items[culprit].fail(
        "with this solute the alloy would grow warmer as it freezes. A partition coefficient under "
        "1 goes with a negative slope, and one over 1 with a positive slope");
  }
}

}  // namespace

std::size_t find_solute(const Node& entry, const Alloy& alloy) {
  std::vector<std::string> names;
  for (const SoluteData& solute : alloy.named_solutes) {
    if (lower_case(solute.name) == lower_case(entry.name)) return names.size();
    names.push_back(solute.name);
  }
  entry.fail(names.empty() ? "the alloy has no named solutes"
                           : "the alloy has no such solute; " + suggest(entry.name, names));
}

void add_solutes(const Node& section, Alloy& alloy) {
  const Node& list = section["solutes"];
  if (list.items.empty())
    list.fail("name at least one solute; a pure metal has `concentration: 0`");
  double liquidus = alloy.melting_point = needed(section, "melting_point").number;
  double total = 0;
  for (const Node& entry : list.items) {
    require_solute_name(entry, entry.name, alloy);
    const Node* own = entry.find("microsegregation");
    SoluteData solute = {.name = entry.name,
                         .concentration = needed(entry, "concentration").number,
                         .partition_coefficient = needed(entry, "partition_coefficient").number,
                         .liquidus_slope = needed(entry, "liquidus_slope").number,
                         .liquid_diffusivity = alloy.liquid_diffusivity,
                         .solid_mixing = own != nullptr ? solid_mixing(*own) : alloy.solid_mixing};
    add_transport(entry, solute);
    if (const Node* most = entry.find("solubility")) {
      solute.solubility = most->number;
      if (solute.solubility < solute.concentration)
        most->fail(
            fmt::format("the melt itself holds more, {:g} wt%; the solubility must be at least the "
                        "nominal concentration",
                        solute.concentration));
    }
    alloy.named_solutes.push_back(solute);
    liquidus += solute.liquidus_slope * solute.concentration;
    total += solute.concentration;
  }
  alloy.concentration = alloy.named_solutes[0].concentration;
  alloy.given_eutectic = number_if_any(section.find("eutectic_temperature"));
  if (total > 100)
    list.fail(fmt::format("the solutes add up to {:g} wt%, which is over 100", total));
  if (liquidus <= absolute_zero)
    list.fail(fmt::format(
        "the solutes put the liquidus at {:g} C, under absolute zero; slopes are in K for each wt%",
        liquidus));
  if (liquidus < alloy.given_eutectic.value_or(liquidus) - 1e-9) {
    section["eutectic_temperature"].fail(fmt::format(
        "this is above the liquidus of {:g} C. An alloy beyond its eutectic must be described with "
        "the other element as solvent",
        liquidus));
  }
  require_falling_liquidus(list, alloy);
}

void add_path(const Node& section, FileReader& files, Alloy& alloy) {
  const Node& node = section["freezing_path"];
  const UnderstoodPath read = read_freezing_path(node, files);
  alloy.path = read.points;
  files.note(node.is(Node::Kind::map) ? node["file"] : node, read.notes);
  for (const std::string& name : read.solutes) {
    require_solute_name(node, name, alloy);
    alloy.named_solutes.push_back(
        {.name = name,
         .concentration = alloy.path[0].liquid[alloy.named_solutes.size()],
         .liquid_diffusivity = alloy.liquid_diffusivity,
         .solid_mixing = 0});
  }
  if (!read.solutes.empty()) alloy.concentration = alloy.named_solutes[0].concentration;
  const Node* given = section.find("solutes");
  if (given == nullptr) return;
  for (const Node& entry : given->items) {
    add_transport(entry, alloy.named_solutes[find_solute(entry, alloy)]);
    for (const Node& key : entry.items) {
      if (key.name != "solutal_expansion" && key.name != "liquid_diffusivity")
        key.fail(
            "the freezing path decides this; give only solutal_expansion and liquid_diffusivity");
    }
  }
}

}  // namespace ingot
