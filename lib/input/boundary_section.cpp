#include <fmt/format.h>

#include <cmath>

#include "input/sections.hpp"

namespace ingot {
namespace {

Schedule make_schedule(const Node* node) {
  if (node == nullptr) return {};
  if (node->is(Node::Kind::number)) return Schedule::constant(node->number);
  Schedule schedule = {.points = {}};
  for (const Node& point : node->items) {
    schedule.points.push_back({point.items[0].number, point.items[1].number});
  }
  return schedule;
}

ThermalCondition make_thermal(const Node& node) {
  const std::string type = node.is(Node::Kind::word) ? node.text : node["type"].text;
  if (type == "adiabatic") return {};
  ThermalCondition condition = {.kind = Thermal::exchange,
                                .value = make_schedule(node.find("ambient")),
                                .film = make_schedule(node.find("h")),
                                .emissivity = make_schedule(node.find("emissivity"))};
  if (const Node* value = node.find("value")) {
    condition.kind = type == "flux" ? Thermal::flux : Thermal::temperature;
    condition.value = make_schedule(value);
    condition.value.rate = number_if_any(node.find("rate")).value_or(0);
  }
  return condition;
}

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
        axis == wall / 2 && std::abs(corner[axis] - (wall % 2) * length) > length_rounding * length;
    if (off_wall || corner[axis] < 0 || corner[axis] > length * (1 + length_rounding)) {
      node.fail(fmt::format("{} = {} m is not on the wall {}", axis_names[axis], corner[axis],
                            wall_names[wall]));
    }
  }
  return corner;
}

std::vector<Patch> make_patches(const Node& list, const Domain& domain, int wall) {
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
                   make_thermal(entry["thermal"])};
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

Walls make_walls(const Node& section, Domain& domain) {
  Walls walls;
  for (int index = 0; index < 6; ++index) {
    const Node* node = section.find(wall_names[index]);
    if (node == nullptr) continue;
    if (index / 2 >= domain.dim) node->fail("a 2D case has no z walls; its vertical axis is y");
    const std::string& flow = (*node)["flow"].text;
    Wall& wall = walls[index];
    wall.no_slip = flow == "no_slip";
    wall.mirrors = flow == "symmetry";
    wall.thermal = make_thermal((*node)["thermal"]);
    if (const Node* patches = node->find("patches"))
      wall.patches = make_patches(*patches, domain, index);
    if ((flow == "symmetry" || flow == "periodic") &&
        (wall.thermal.kind != Thermal::adiabatic || !wall.patches.empty())) {
      (*node)["flow"].fail("a " + flow + " boundary takes no thermal condition; free_slip does");
    }
    if (flow == "periodic") {
      if (section[wall_names[index ^ 1]]["flow"].text != flow) {
        (*node)["flow"].fail(fmt::format("periodic must be set on {} too", wall_names[index ^ 1]));
      }
      domain.periodic[index / 2] = true;
    }
  }
  return walls;
}

}  // namespace ingot
