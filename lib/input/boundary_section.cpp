#include <fmt/format.h>

#include <cmath>

#include "input/keys.hpp"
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
        axis == wall / 2 && std::abs(corner[axis] - (wall % 2) * length) > 1e-9 * length;
    if (off_wall || corner[axis] < 0 || corner[axis] > length * (1 + 1e-9)) {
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

/// Whether a condition ever draws heat from metal at `temperature`.
bool can_cool(const ThermalCondition& condition, double temperature) {
  const auto ever = [](const Schedule& schedule, auto test) {
    return std::any_of(schedule.points.begin(), schedule.points.end(),
                       [&](const auto& point) { return test(point[1]); });
  };
  const auto positive = [](double value) { return value > 0; };
  const double limit = condition.kind == Thermal::flux ? 0 : temperature;
  const bool cold =
      condition.value.rate < 0 || ever(condition.value, [&](double v) { return v < limit; });
  if (condition.kind == Thermal::exchange) {
    return cold && (ever(condition.film, positive) || ever(condition.emissivity, positive));
  }
  return cold && condition.kind != Thermal::adiabatic;
}

/// The heat that the walls bring in the end, and the same with every wall counted as positive.
std::array<double, 2> final_heat_supply(const Walls& walls, const Domain& domain) {
  std::array<double, 2> sums{};
  const auto add = [&](const ThermalCondition& condition, double area) {
    const double heat = condition.kind == Thermal::flux ? area * condition.value.last() : 0;
    sums = {sums[0] + heat, sums[1] + std::abs(heat)};
  };
  for (int wall = 0; wall < 2 * domain.dim; ++wall) {
    double rest = domain.volume() / domain.length(wall / 2);
    for (const Patch& patch : walls[wall].patches) {
      double area = 1;
      for (int axis = 0; axis < domain.dim; ++axis) {
        if (axis != wall / 2) area *= patch.to[axis] - patch.from[axis];
      }
      add(patch.thermal, area);
      rest -= area;
    }
    add(walls[wall].thermal, rest);
  }
  return sums;
}

Bounds extent_of(const Schedule& schedule, Bounds extent) {
  for (const auto& [time, value] : schedule.points) {
    extent = {std::min(extent.low, value), std::max(extent.high, value)};
  }
  return extent;
}

// What a table may leave out of its outline, in units of the tolerance times its scale: always, and
// if it is within the table's noise. Either way each step gets the table's exact mean.
constexpr double unfelt_departure = 0.25;
constexpr double largest_noise = 12;

}  // namespace

void outline_tables(Walls& walls, double initial_temperature, double tolerance) {
  const auto is_temperature = [](const ThermalCondition& condition) {
    return condition.kind == Thermal::temperature || condition.kind == Thermal::exchange;
  };
  Bounds temperatures = {initial_temperature, initial_temperature};
  for_each_condition(walls, [&](const ThermalCondition& condition) {
    if (is_temperature(condition)) temperatures = extent_of(condition.value, temperatures);
  });
  for_each_condition(walls, [&](ThermalCondition& condition) {
    for (Schedule* schedule : {&condition.value, &condition.film, &condition.emissivity}) {
      const Bounds scale = schedule == &condition.value && is_temperature(condition)
                               ? temperatures
                               : extent_of(*schedule, {0, 0});
      const double unit = tolerance * (scale.high - scale.low);
      schedule->find_outline(unfelt_departure * unit, largest_noise * unit);
    }
  });
}

void require_steady_walls(const Node& end, const Walls& walls, const Domain& domain) {
  bool anchored = false;  // whether some wall answers to the metal's temperature
  for_each_condition(walls, [&](const ThermalCondition& condition) {
    if (condition.value.rate != 0) {
      end.fail(
          "a wall whose temperature has a `rate` never becomes steady; use a table, or a time");
    }
    anchored = anchored || condition.kind == Thermal::temperature ||
               condition.film.last() + condition.emissivity.last() > 0;
  });
  const auto [net, gross] = final_heat_supply(walls, domain);
  if (!anchored && std::abs(net) > 1e-9 * gross) {
    end.fail(fmt::format(
        "this case never becomes steady: its walls' fluxes add up to {:.4g} {}, and no wall has a "
        "temperature or an ambient to balance that",
        net, domain.dim == 2 ? "W/m" : "W"));
  }
}

Walls make_walls(const Node& section, Domain& domain) {
  Walls walls;
  for (int index = 0; index < 6; ++index) {
    const Node* node = section.find(wall_names[index]);
    if (node == nullptr) continue;
    if (index / 2 >= domain.dim) node->fail("a 2D case has no z walls; its vertical axis is y");
    const std::string& flow = (*node)["flow"].text;
    Wall& wall = walls[index];
    wall.no_slip = flow == "no_slip";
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

void require_freezing(const Node& end, const Walls& walls, const Alloy& alloy,
                      const InitialCondition& initial) {
  const double solidus = alloy.solidus();
  if (initial.temperature < solidus || initial.unfrozen == 0) {
    end.fail("the metal starts solid, so 'solidified' would end the run at once; give a time");
  }
  bool cooled = false;
  for_each_condition(walls, [&](const ThermalCondition& condition) {
    cooled = cooled || can_cool(condition, solidus);
  });
  if (!cooled) {
    end.fail(
        fmt::format("this case can never solidify: no wall cools it below {:.6g} C, where "
                    "freezing ends. Cool a wall, or give time.end in seconds",
                    solidus));
  }
}

}  // namespace ingot
