#include <fmt/format.h>

#include <cmath>

#include "input/sections/sections.hpp"

namespace ingot {
namespace {

Point make_corner(const Node& node, const Domain& domain, int wall) {
  const std::vector<Node> given = node.is(Node::Kind::list) ? node.items : std::vector{node};
  const auto count = static_cast<int>(given.size());
  if (count != domain.dim && count != domain.dim - 1) {
    node.fail(fmt::format("expected the {} coordinates along the wall, or all {}", domain.dim - 1,
                          domain.dim));
  }
  Point corner{};
  for (int axis = 0, next = 0; axis < domain.dim; ++axis) {
    if (axis == wall / 2 && count < domain.dim) continue;
    corner[axis] = given[next++].number;
    const double length = domain.length(axis);
    const bool off_wall =
        axis == wall / 2 &&
        std::abs(corner[axis] - domain.low(axis) - (wall % 2) * length) > length_rounding * length;
    if (off_wall || !domain.holds(axis, corner[axis])) {
      node.fail(fmt::format("{} = {} m is not on the wall {}", axis_names[axis], corner[axis],
                            wall_names[wall]));
    }
  }
  return corner;
}

Inlet make_inlet(const Node& node, Inlet inlet, double liquidus) {
  if (const Node* flow = node.find("flow")) inlet.open = flow->text == "open";
  if (const Node* given = node.find("inflow_temperature")) {
    if (given->number < liquidus - 1e-9)
      given->fail(fmt::format("only melt can enter, and its liquidus is {:.6g} C", liquidus));
    inlet.temperature = given->number;
  }
  return inlet;
}

std::vector<Patch> make_patches(const Node& list, const Domain& domain, int wall, const Wall& owner,
                                double liquidus, FileReader& files) {
  const auto overlap = [&](const Patch& one, const Patch& other) {
    for (int axis = 0; axis < domain.dim; ++axis) {
      const double shared =
          std::min(one.to[axis], other.to[axis]) - std::max(one.from[axis], other.from[axis]);
      if (axis != wall / 2 && shared <= 0) return false;
    }
    return true;
  };
  std::vector<Patch> patches;
  for (const Node& entry : list.items) {
    Patch patch = {make_corner(entry["from"], domain, wall), make_corner(entry["to"], domain, wall),
                   owner.thermal, make_inlet(entry, owner.inlet, liquidus)};
    if (const Node* thermal = entry.find("thermal")) {
      patch.thermal = make_thermal(*thermal, files);
    } else if (entry.find("flow") == nullptr) {
      entry.fail("'thermal' is missing; a patch gives `thermal`, `flow` or both");
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (patch.from[axis] > patch.to[axis]) std::swap(patch.from[axis], patch.to[axis]);
    }
    if (!overlap(patch, patch)) entry.fail("this patch has no area");
    for (const Patch& earlier : patches) {
      if (overlap(patch, earlier)) entry.fail("this patch overlaps an earlier one");
    }
    patches.push_back(patch);
  }
  return patches;
}

}  // namespace

Film make_film(const Node& node, FileReader& files) {
  return {make_coefficient(node.find("h"), files),
          make_coefficient(node.find("emissivity"), files)};
}

ThermalCondition make_thermal(const Node& node, FileReader& files) {
  const std::string type = node.is(Node::Kind::word) ? node.text : node["type"].text;
  if (type == "adiabatic") return {};
  // Member by member: GCC 12 destroys a nested braced aggregate twice if a later one throws.
  ThermalCondition condition;
  if (const Node* value = node.find("value")) {
    condition.kind = type == "flux" ? Thermal::flux : Thermal::temperature;
    condition.value.points = make_points(*value, files);
    condition.value.rate = number_if_any(node.find("rate")).value_or(0);
  } else {
    condition.kind = Thermal::exchange;
    condition.value.points = make_points(node["ambient"], files);
    condition.film = make_film(node, files);
  }
  return condition;
}

std::vector<const Node*> thermal_nodes(const Node& root) {
  std::vector<const Node*> found;
  const auto add_each = [&](const Node* owners) {
    if (owners == nullptr) return;
    for (const Node& owner : owners->items) {
      if (const Node* thermal = owner.find("thermal")) found.push_back(thermal);
    }
  };
  add_each(root.find("boundaries"));
  for (const Node& wall : root["boundaries"].items) add_each(wall.find("patches"));
  add_each(root.find("regions"));
  return found;
}

std::array<bool, 3> periodic_axes(const Node& section) {
  std::array<bool, 3> periodic{};
  for (int axis = 0; axis < 3; ++axis) {
    const Node* wall = section.find(wall_names[2 * axis]);
    periodic[axis] = wall != nullptr && (*wall)["flow"].text == "periodic";
  }
  return periodic;
}

Walls make_walls(const Node& section, const Domain& domain, double liquidus, FileReader& files) {
  Walls walls;
  for (int index = 0; index < 6; ++index) {
    const Node* node = section.find(wall_names[index]);
    if (node == nullptr) continue;
    if (index / 2 >= domain.dim) node->fail("a 2D case has no z walls; its vertical axis is y");
    const std::string& flow = (*node)["flow"].text;
    Wall& wall = walls[index];
    wall.no_slip = flow == "no_slip";
    wall.mirrors = flow == "symmetry";
    wall.thermal = make_thermal((*node)["thermal"], files);
    wall.inlet = make_inlet(*node, {}, liquidus);
    if (const Node* patches = node->find("patches"))
      wall.patches = make_patches(*patches, domain, index, wall, liquidus, files);
    if (index == 0 && domain.has_axis() &&
        (flow != "symmetry" || wall.thermal.kind != Thermal::adiabatic)) {
      node->fail(
          "this is the axis, which takes no condition; for an annulus, give domain.origin a radius "
          "above 0");
    }
    if (index < 2 && domain.axisymmetric && flow == "periodic")
      (*node)["flow"].fail("the radius cannot be periodic");
    if ((flow == "symmetry" || flow == "periodic") &&
        (wall.thermal.kind != Thermal::adiabatic || !wall.patches.empty())) {
      (*node)["flow"].fail("a " + flow + " boundary takes no thermal condition; free_slip does");
    }
    if (flow == "periodic" && section[wall_names[index ^ 1]]["flow"].text != flow) {
      (*node)["flow"].fail(fmt::format("periodic must be set on {} too", wall_names[index ^ 1]));
    }
  }
  return walls;
}

}  // namespace ingot
