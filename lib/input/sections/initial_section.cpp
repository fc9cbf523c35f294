#include <fmt/format.h>

#include "input/formula.hpp"
#include "input/sections/sections.hpp"

namespace ingot {
namespace {

constexpr Bounds celsius = {absolute_zero, 1e4};

/// A larger share could leave a cell with next to no solute.
constexpr double largest_relative_amplitude = 0.5;

/// Formulas are tried at up to this many cell centres along each axis when the case is read, and at
/// all of them when it runs.
constexpr int samples_per_axis = 32;

bool is_formula(const Node& node) {
  return node.is(Node::Kind::word) && looks_like_formula(node.text);
}

Profile make_concentration(const Node& node, const Domain& domain, const Alloy& alloy) {
  Bounds possible = {0, 100};
  if (alloy.freezing == Freezing::linear_binary) possible.high = alloy.eutectic_concentration;
  if (alloy.freezing == Freezing::diagram) {
    std::tie(possible.low, possible.high) =
        std::minmax(alloy.diagram.front().liquid, alloy.diagram.back().liquid);
  }
  if (is_formula(node)) {
    Profile profile = make_profile(node, domain.dim, possible, "wt%");
    sampled_range(profile, domain);
    return profile;
  }
  if (!possible.holds(node.number)) {
    node.fail(fmt::format("{} wt% is beyond the {} at {} wt%", node.number,
                          alloy.diagram.empty() ? "eutectic" : "end of the liquidus",
                          std::clamp(node.number, possible.low, possible.high)));
  }
  return [uniform = node.number](const Point& /*position*/) { return uniform; };
}

void add_concentrations(const Node& node, const Domain& domain, const Alloy& alloy,
                        InitialCondition& initial) {
  if (!alloy.has_solute()) {
    node.fail("a pure metal has no solute; give alloy.concentration a typical value above 0");
  }
  if (!node.is(Node::Kind::map))
    initial.concentration_profiles[0] = make_concentration(node, domain, alloy);
  for (const Node& entry : node.items)
    initial.concentration_profiles[find_solute(entry, alloy)] =
        make_concentration(entry, domain, alloy);
}

void add_perturbation(const Node& node, const Alloy& alloy, InitialCondition& initial) {
  if (const Node* factor = node.find("factor")) {
    initial.perturbation = InitialCondition::Perturbation::centerline;
    initial.amplitude = factor->number - 1;
  } else if (const Node* amplitude = node.find("amplitude")) {
    if (alloy.has_solute() && amplitude->number > largest_relative_amplitude) {
      amplitude->fail(
          fmt::format("{} is out of range: it is a share of the concentration, up to {}",
                      amplitude->text, largest_relative_amplitude));
    }
    initial.perturbation = InitialCondition::Perturbation::random;
    initial.amplitude = amplitude->number;
    initial.seed = static_cast<std::uint64_t>(node["seed"].number);
  }
}

}  // namespace

std::array<double, 2> sampled_range(const Profile& profile, const Domain& domain) {
  std::array<std::vector<double>, 3> places;
  for (int axis = 0; axis < 3; ++axis) {
    const int last = domain.cells(axis) - 1;
    const int gaps = std::min(last, samples_per_axis - 1);
    for (int n = 0; n <= gaps; ++n) {
      places[axis].push_back(domain.centre(axis, n * last / std::max(gaps, 1)));
    }
  }
  std::array range = {celsius.high, celsius.low};
  for (const double z : places[2]) {
    for (const double y : places[1]) {
      for (const double x : places[0]) {
        const double value = profile({x, y, z});
        range = {std::min(range[0], value), std::max(range[1], value)};
      }
    }
  }
  return range;
}

Profile make_temperature(const Node& node, const Domain& domain) {
  if (!is_formula(node))
    return [uniform = node.number](const Point& /*position*/) { return uniform; };
  Profile profile = make_profile(node, domain.dim, celsius, "C");
  sampled_range(profile, domain);
  return profile;
}

InitialCondition make_initial(const Node& section, const Domain& domain, const Alloy& alloy,
                              const Closure& closure) {
  InitialCondition initial;
  const Node from_snapshot;
  const Node& temperature =
      section.find("from") != nullptr ? from_snapshot : section["temperature"];
  const bool solid = temperature.text == "solidus";
  initial.temperature =
      number_if_any(&temperature).value_or(solid ? closure.landmarks().solidus : alloy.liquidus());
  initial.unfrozen = solid ? 0 : 1;
  if (is_formula(temperature)) {
    initial.temperature_profile = make_profile(temperature, domain.dim, celsius, "C");
    initial.temperature = sampled_range(initial.temperature_profile, domain)[1];
  }
  if (const Node* concentration = section.find("concentration")) {
    add_concentrations(*concentration, domain, alloy, initial);
  }
  if (const Node* perturbation = section.find("perturbation")) {
    add_perturbation(*perturbation, alloy, initial);
  }
  return initial;
}

void settle_initial_snapshot(Node& section, const Node* as_given) {
  const Node* from = section.find("from");
  if (from == nullptr) return;
  for (const char* key : {"temperature", "concentration"}) {
    const Node* also = as_given->find(key);
    if (also != nullptr && !also->is(Node::Kind::null)) {
      from->fail(
          fmt::format("the snapshot sets the {0}, so initial.{0} cannot be given too; leave "
                      "it out, or --set 'initial={{from: FILE}}'",
                      key));
    }
  }
  std::erase_if(section.items, [](const Node& item) { return item.name == "temperature"; });
}

}  // namespace ingot
