// Whether the walls and sources can bring about the end that a case waits for.
#include <fmt/format.h>

#include <cmath>

#include "input/sections/sections.hpp"

namespace ingot {
namespace {

/// The heat that the walls bring in the end, and the same with every wall counted as positive.
std::array<double, 2> final_heat_supply(const Walls& walls, const Domain& domain) {
  std::array<double, 2> sums{};
  const auto add = [&](const ThermalCondition& condition, double area) {
    const double heat = condition.kind == Thermal::flux ? area * condition.value.last() : 0;
    sums = {sums[0] + heat, sums[1] + std::abs(heat)};
  };
  for (int wall = 0; wall < 2 * domain.dim; ++wall) {
    const double x = wall == 0 ? domain.low(0) : domain.high(0);
    double rest = wall < 2 ? domain.girth(x) * domain.length(1) * domain.length(2)
                           : domain.volume() / domain.length(wall / 2);
    for (const Patch& patch : walls[wall].patches) {
      double area = domain.girth(wall < 2 ? x : (patch.from[0] + patch.to[0]) / 2);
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

/// Whether some wall answers to the metal's temperature in the end.
bool is_anchored(const Model& model) {
  bool anchored = model.pull > 0;
  for_each_condition(model, [&](const ThermalCondition& condition) {
    anchored = anchored || condition.kind == Thermal::temperature ||
               condition.film.h.last() + condition.film.emissivity.last() > 0;
  });
  return anchored;
}

/// What the sources add to final_heat_supply(). Empty if only the grid can tell.
std::optional<std::array<double, 2>> final_source_supply(const Model& model, const Domain& domain) {
  std::array<double, 2> sums{};
  for (const SourceData& source : model.sources) {
    const auto* heat = std::get_if<HeatData>(&source.kind);
    if (heat == nullptr || (!heat->strength.formula && heat->strength.table.last() == 0)) continue;
    const bool everywhere = !source.place.shape && model.regions.size() == 1;
    if (heat->strength.formula || !(heat->total || everywhere)) return std::nullopt;
    const double watts = heat->strength.table.last() * (heat->total ? 1 : domain.volume());
    sums = {sums[0] + watts, sums[1] + std::abs(watts)};
  }
  return sums;
}

/// Whether a source heats for ever, while no wall or source takes any heat away in the end.
bool heats_without_end(const Model& model) {
  bool drains = is_anchored(model);
  for_each_condition(model, [&](const ThermalCondition& condition) {
    drains = drains || (condition.kind == Thermal::flux && condition.value.last() < 0);
  });
  bool heats = false;
  for (const SourceData& source : model.sources) {
    const auto* heat = std::get_if<HeatData>(&source.kind);
    if (heat == nullptr) continue;
    drains = drains || heat->strength.formula || heat->strength.table.last() < 0;
    heats = heats || heat->strength.table.last() > 0;
  }
  return heats && !drains;
}

}  // namespace

void require_steady_walls(const Node& end, const Model& model, const Domain& domain) {
  for_each_condition(model, [&](const ThermalCondition& condition) {
    if (condition.value.rate != 0) {
      end.fail(
          "a wall whose temperature has a `rate` never becomes steady; use a table, or give "
          "time.end in seconds");
    }
  });
  if (std::ranges::any_of(model.sources, &SourceData::follows_formula_of_time))
    end.fail(
        "a source whose formula has t may never become steady; use a table, or give time.end in "
        "seconds");
  if (heats_without_end(model))
    end.fail("this case never becomes steady: a source goes on heating it, and nothing cools it");
  const auto sources = final_source_supply(model, domain);
  // The areas of regions are known only on the grid.
  if (is_anchored(model) || model.has(Role::outside) || !sources) return;
  const auto [through_walls, gross] = final_heat_supply(model.walls, domain);
  const double net = through_walls + (*sources)[0];
  if (std::abs(net) > length_rounding * (gross + (*sources)[1])) {
    end.fail(
        fmt::format("this case never becomes steady: its walls' fluxes {}add up to {:.4g} {}, and "
                    "no wall has a temperature or an ambient to balance that",
                    (*sources)[1] > 0 ? "and its sources " : "", net,
                    domain.dim == 2 && !domain.axisymmetric ? "W/m" : "W"));
  }
}

void require_freezing(const Node& end, const Case& input) {
  const double solidus = input.model.closure->landmarks().solidus;
  bool molten = input.initial.temperature >= solidus && input.initial.unfrozen > 0;
  bool cooled = input.model.heats(-1);
  for (const Region& region : input.model.regions) {
    if (!region.temperature) continue;
    const auto [lowest, highest] = sampled_range(region.temperature, input.domain);
    molten = molten || (region.role == Role::metal && highest >= solidus);
    cooled = cooled || lowest < solidus;
  }
  if (!molten) {
    end.fail("the metal starts solid, so 'solidified' would end the run at once; give a time");
  }
  for_each_condition(input.model, [&](const ThermalCondition& condition) {
    cooled = cooled || can_cool(condition, solidus);
  });
  if (!cooled) {
    end.fail(
        fmt::format("this case can never solidify: no wall or mould cools it below {:.6g} C, where "
                    "freezing ends. Cool a wall, or give time.end in seconds",
                    solidus));
  }
}

}  // namespace ingot
