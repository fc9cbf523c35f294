#include <fmt/format.h>

#include <cmath>

#include "alloy/freezing_curve.hpp"
#include "input/sections/sections.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

using Warnings = std::vector<std::string>;

// Past these a bare number is more likely in another unit.
constexpr double usual_superheat = 200;        // K
constexpr double coldest_usual = -50;          // C
constexpr double room = 20, room_spread = 21;  // C
constexpr double preheated_die = 300;          // C, and not K
constexpr double widest_arm_spacing = 5e-3;    // m
constexpr double longest_casting = 5;          // m

// Liquid fractions: under the first nothing is left to feed, and the second is usual for a
// criterion.
constexpr double tail_liquid = 0.005;
constexpr double feeding_liquid = 0.05;

/// A value that was written with a unit is meant as it stands.
bool is_bare(const Node& node) {
  return node.is(Node::Kind::number) &&
         node.text.find_first_not_of("+-.0123456789eEdD") == std::string::npos;
}

void check_kelvin(const Node* node, double usual_top, Warnings& warnings) {
  if (node == nullptr) return;
  if (node->is(Node::Kind::list))
    return check_kelvin(&node->items.front().items.back(), usual_top, warnings);
  if (is_bare(*node) && node->number > usual_top && node->number + absolute_zero > coldest_usual) {
    warnings.push_back(node->located(fmt::format(
        "{0} is read as Celsius, which is unusually hot here; if it is kelvin, write '{0} K'",
        node->text)));
  }
}

void check_surroundings(const Node* node, const Alloy& alloy, Warnings& warnings) {
  const bool room_in_kelvin =
      node != nullptr && std::abs(node->number + absolute_zero - room) < room_spread;
  check_kelvin(node, room_in_kelvin ? 0 : alloy.liquidus() + usual_superheat, warnings);
}

void check_thermal(const Node& thermal, const Alloy& alloy, Warnings& warnings) {
  const Node* type = thermal.find("type");
  if (type != nullptr && type->text == "temperature") {
    check_kelvin(thermal.find("value"), alloy.liquidus() + usual_superheat, warnings);
  }
  check_surroundings(thermal.find("ambient"), alloy, warnings);
}

void check_regions(const Case& input, Warnings& warnings) {
  for (std::size_t n = 1; n < input.model.regions.size(); ++n) {
    const Node& entry = input.resolved["regions"].items[n - 1];
    const Region& region = input.model.regions[n];
    const Node* temperature = entry.find("temperature");
    if (temperature != nullptr && temperature->number != preheated_die)
      check_surroundings(temperature, input.alloy, warnings);
    if (!region.shape) continue;
    if (const auto slip = shape_slip(entry["shape"], region, input)) warnings.push_back(*slip);
  }
}

void check_alloy(const Node& section, const Alloy& alloy, Warnings& warnings) {
  const Node none;
  const Node& concentration =
      alloy.freezing == Freezing::linear_binary ? section["concentration"] : none;
  if (is_bare(concentration) && alloy.concentration > 0 && alloy.concentration < 1 &&
      (100 * alloy.concentration <= alloy.eutectic_concentration ||
       alloy.eutectic_concentration <= 1)) {
    warnings.push_back(concentration.located(fmt::format(
        "{0} is read as {0} wt%; if it is a mass fraction, write {1:g}, and if not, '{0} wt%'",
        concentration.text, 100 * alloy.concentration)));
  }
  const Node& spacing = section["dendrite_arm_spacing"];
  if (is_bare(spacing) && spacing.number > widest_arm_spacing) {
    warnings.push_back(spacing.located(fmt::format(
        "{0} is read as metres; for micrometres or millimetres write '{0} um' or '{0} mm'",
        spacing.text)));
  }
  if (const Node* preset = section.find("preset")) {
    const Node shipped = parse_yaml(find_shipped("cases/alloys", preset->text)->text, preset->text);
    if (const Node* usual = shipped.find("melting_point"))
      check_kelvin(section.find("melting_point"), std::stod(usual->text) + usual_superheat,
                   warnings);
  }
}

void check_files(const Case& input, Warnings& warnings) {
  for (const auto& [key, remarks] : input.file_notes) {
    for (const auto& [text, doubtful] : remarks) {
      if (doubtful) warnings.push_back(key.located(key.names_file ? key.text + ": " + text : text));
    }
  }
}

void check_snapshot_count(const Case& input, Warnings& warnings) {
  if (!input.time.end || !input.output.interval) return;
  const double count = *input.time.end / *input.output.interval;
  if (count > input.output.too_many_snapshots()) {
    warnings.push_back(input.resolved["output"]["interval"].located(fmt::format(
        "{:g} s between snapshots makes {:.0f} of them; `output.interval: auto` gives a "
        "few dozen",
        *input.output.interval, count)));
  }
}

// The criteria of a casting that shrinks judge its soundness, and need liquid to feed.
void check_isotherm(const Case& input, Warnings& warnings) {
  const Model& model = input.model;
  const double isotherm = input.output.freezing_isotherm;
  if (model.material.packing <= 1 || isotherm <= model.closure->landmarks().solidus ||
      number_if_any(input.resolved["output"].find("freezing_isotherm")))
    return;
  const double liquid = nominal_fraction_at(model.material, *model.closure, isotherm);
  if (liquid >= tail_liquid) return;
  warnings.push_back(input.resolved["alloy"].located(fmt::format(
      "its freezing curve has a long tail. Only {:.2g}% is liquid at {:.4g} C, where the Niyama "
      "criterion and microporosity are taken by default, so they will overstate the porosity. Give "
      "output.freezing_isotherm, such as {:.4g}, where {:.0f}% is liquid",
      100 * liquid, isotherm,
      nominal_point_at(model.material, *model.closure, feeding_liquid).temperature,
      100 * feeding_liquid)));
}

}  // namespace

std::vector<std::string> likely_slips(const Case& input) {
  const Node& root = input.resolved;
  const Alloy& alloy = input.alloy;
  Warnings warnings;
  check_alloy(root["alloy"], alloy, warnings);
  for (const Node& side : root["domain"]["size"].items) {
    if (is_bare(side) && side.number >= longest_casting) {
      warnings.push_back(side.located(
          fmt::format("{0} is read as metres; for millimetres write '{0} mm'", side.text)));
      break;
    }
  }
  check_kelvin(root["initial"].find("temperature"), alloy.liquidus() + usual_superheat, warnings);
  for (const Node* thermal : thermal_nodes(root)) check_thermal(*thermal, alloy, warnings);
  check_files(input, warnings);
  check_regions(input, warnings);
  check_snapshot_count(input, warnings);
  check_isotherm(input, warnings);
  const Warnings idle = idle_settings(input);
  warnings.insert(warnings.end(), idle.begin(), idle.end());
  return warnings;
}

}  // namespace ingot
