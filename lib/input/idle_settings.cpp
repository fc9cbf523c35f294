// A setting is reported only if it differs from its default, since a resolved case lists them all.
#include <fmt/format.h>

#include "input/keys.hpp"
#include "input/quantity.hpp"
#include "input/sections/sections.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

using Kind = Node::Kind;

bool holds(const Node& node, const Node& expected, const std::string& unit) {
  if (!node.is(Kind::number)) return to_yaml(node) == to_yaml(expected);
  return expected.text.find_first_of("0123456789") != std::string::npos &&
         node.number == parse_quantity(expected, unit);
}

class Review {
 public:
  explicit Review(const Case& input) : input_(input), root_(input.resolved) {
    alloy_defaults_ = parse_yaml("{concentration: 0}", "");
    if (const Node* preset = root_["alloy"].find("preset"))
      alloy_defaults_.items.push_back(*preset);
    if (input.alloy.freezing != Freezing::linear_binary)
      alloy_defaults_.items.erase(alloy_defaults_.items.begin());
    complete_alloy(alloy_defaults_);
    review_steps();
    if (input.alloy.freezing == Freezing::path)
      report_given("alloy", {"microsegregation"}, "the freezing path already includes it");
    else if (!input.alloy.has_solute())
      review_pure_metal();
    if (input.alloy.tables.liquid_density)
      report_given("alloy", {"thermal_expansion"}, "liquid_density replaces it");
    review_flow();
    review_start();
    review_walls();
    review_materials();
    if (input.time.end) review_output(*input.time.end);
  }

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void report(const Node& node, const std::string& reason) {
    warnings_.push_back(node.located("this has no effect, as " + reason));
  }

  [[nodiscard]] bool is_default(const Node& node) const {
    const Key& key = *node.key;
    const Node* preset =
        node.path.starts_with("alloy.") ? alloy_defaults_.find(node.name) : nullptr;
    if (preset != nullptr) return holds(node, *preset, key.unit);
    return key.fallback != optional && holds(node, parse_yaml(key.fallback, ""), key.unit);
  }

  void report_given(const char* section, std::initializer_list<const char*> names,
                    const std::string& reason) {
    for (const char* name : names) {
      const Node* node = root_[section].find(name);
      if (node != nullptr && !is_default(*node)) report(*node, reason);
    }
  }

  void review_steps() {
    if (input_.time.step) report_given("time", {"tolerance", "max_step"}, "time.step is fixed");
  }

  void review_pure_metal() {
    report_given("alloy",
                 {"solutal_expansion", "eutectic_concentration", "partition_coefficient",
                  "liquidus_slope", "liquid_diffusivity", "microsegregation"},
                 "a pure metal has no solute");
  }

  /// Why the melt cannot move; empty if it can.
  [[nodiscard]] std::string stillness() const {
    const Alloy& alloy = input_.alloy;
    if (input_.initial_snapshot || input_.model.feeds() || input_.model.is_forced()) return "";
    if (input_.model.gravity == Point{}) return "nothing flows without gravity";
    const auto weighs = [](const SoluteData& solute) {
      return solute.solutal_expansion * solute.concentration != 0;
    };
    if (alloy.thermal_expansion == 0 && !alloy.grains && !alloy.tables.liquid_density &&
        std::ranges::none_of(alloy.solutes(), weighs)) {
      return "nothing flows in a melt of constant density";
    }
    return "";
  }

  void review_channels() {
    const Numerics& numerics = input_.model.numerics;
    if (numerics.channel_width == 0) return;
    if (!numerics.second_order) {
      report_given("numerics", {"channel_width"}, "numerics.convection is upwind");
    } else if (!input_.alloy.has_solute()) {
      report_given("numerics", {"channel_width"}, "a pure metal has no channels");
    } else if (const double cell = input_.domain.narrowest_cell();
               numerics.channel_width.value_or(cell) < 0.999 * cell) {
      warnings_.push_back(root_["numerics"]["channel_width"].located(
          fmt::format("this is less than the narrowest cell, {:.3g} m, so the grid, and not this "
                      "value, will set the width of channels",
                      cell)));
    }
  }

  void review_flow() {
    const std::string reason = stillness();
    if (reason.empty()) return review_channels();
    // Not `convection`: stored cases hold either choice as the default of their release.
    report_given("numerics", {"channel_width", "momentum", "turbulence"}, reason);
    report_given("alloy", {"permeability_factor"}, reason);
    if (input_.model.gravity != Point{} && !is_default(root_["gravity"])) {
      report(root_["gravity"], reason);
    }
    for (const Node& wall : root_["boundaries"].items) {
      if (wall["flow"].text == "free_slip") report(wall["flow"], reason);
    }
  }

  void review_start() {
    const InitialCondition& initial = input_.initial;
    if (initial.perturbation != InitialCondition::Perturbation::none && initial.amplitude == 0) {
      report(root_["initial"]["perturbation"],
             "an amplitude of 0 or a factor of 1 disturbs nothing");
    }
  }

  void review_thermal(const Node& thermal) {
    const auto is_zero = [&](const char* key) {
      return thermal.find(key) == nullptr || number_if_any(thermal.find(key)) == 0;
    };
    if (thermal.find("ambient") != nullptr && is_zero("h") && is_zero("emissivity")) {
      report(thermal["ambient"], "this wall exchanges no heat");
    }
  }

  /// Returns whether a wall or a patch is open.
  bool review_inlet(const Node& owner) {
    const Node* flow = owner.find("flow");
    const bool open = flow != nullptr && flow->text == "open";
    if (open && !input_.model.feeds()) {
      warnings_.push_back(flow->located(
          "no melt will cross this opening, as the metal has one density and is not pulled"));
    }
    return open;
  }

  void review_walls() {
    for (const Node* thermal : thermal_nodes(root_)) review_thermal(*thermal);
    for (const Node& wall : root_["boundaries"].items) {
      bool open = review_inlet(wall);
      if (const Node* patches = wall.find("patches")) {
        for (const Node& patch : patches->items) open = review_inlet(patch) || open;
      }
      if (const Node* given = wall.find("inflow_temperature"); given != nullptr && !open)
        report(*given, "this wall is closed");
    }
  }

  void review_materials() {
    const Node* materials = root_.find("materials");
    if (materials == nullptr) return;
    for (const Node& material : materials->items) {
      if (std::ranges::count(input_.model.regions, material.name, &Region::material) == 0)
        report(material, "no region is made of it");
    }
  }

  /// Cutting a case short with --set time.end is no reason to warn of its own output times.
  void review_output(double end) {
    const auto by_flag = [](const Node& node) { return node.origin.starts_with("--set"); };
    const auto report_beyond = [&](const Node& node, double time) {
      if (time > end && (by_flag(node) || !by_flag(root_["time"]["end"]))) {
        report(node, fmt::format("{:g} s is past the end of the run", time));
      }
    };
    const std::vector<double>& times = input_.output.times;
    if (!times.empty()) report_beyond(root_["output"]["times"], times.back());
    report_beyond(root_["checkpoint"]["interval"], input_.checkpoint.interval.value_or(0));
  }

  const Case& input_;
  const Node& root_;
  Node alloy_defaults_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> idle_settings(const Case& input) { return Review(input).warnings(); }

}  // namespace ingot
