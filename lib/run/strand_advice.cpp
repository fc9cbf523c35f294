#include "run/strand_advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "alloy/permeability.hpp"
#include "grid/statistics.hpp"
#include "observe/billet.hpp"

namespace ingot {
namespace {

/// See Wander.
constexpr double notable_wander = 0.01;
/// A strand that wanders this much after so many passages through its box is unlikely to settle.
constexpr double lasting_wander = 0.1;
constexpr double patient_passages = 20;

/// With less liquid at the lip of a ceiling, false segregation was measured at over 1% of C0.
constexpr double open_lip = 0.9;

/// How many times a strand passes through its box in that time.
double passages_in(const Simulation& simulation, double time) {
  const Domain& casting = simulation.regions().casting();
  return time * simulation.input().model.pull / casting.length(casting.dim - 1);
}

/// A run that is resumed keeps its warnings, so they say which state they are of.
std::string moment(const Simulation& simulation) {
  return fmt::format("at t = {:.6g} s and a casting speed of {:.4g} mm/s,", simulation.clock().time,
                     1000 * simulation.input().model.pull);
}

/// Where metal keeps the melt from running along a ceiling: solid under it, or mush at its lip.
std::optional<Point> find_blocked_ceiling(const Simulation& simulation) {
  const RegionMap& regions = simulation.regions();
  const Field& under_ceiling = simulation.feeding()->under_ceiling();
  const Field& fraction = simulation.state().liquid_fraction;
  Field blocking(regions.grid().layout());
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    double least_liquid = 0;
    for_each_neighbour(regions, cell, [&](Index other, int axis, const Triple& /*face*/) {
      if (axis + 1 < regions.grid().dim() && under_ceiling[other] > 0) least_liquid = open_lip;
    });
    if (under_ceiling[n] > 0) least_liquid = closed_liquid_fraction;
    blocking[n] = std::max(least_liquid - fraction[n], 0.0);
  });
  if (range_of(regions.grid(), regions.metal(), blocking).high == 0) return std::nullopt;
  return position_of_largest(regions.grid(), blocking);
}

void watch_settling(const Simulation& simulation, Advice& advice) {
  const double passages = passages_in(simulation, simulation.unchanged_for());
  const Wander wander = simulation.wander();
  if (passages < patient_passages || std::max(wander.heat, wander.flow) < lasting_wander) return;
  advice["unsettled"] = fmt::format(
      "the metal has passed through the box {:.0f} times, and the run is still far from steady. "
      "Its flow may never settle. To keep what there is, stop the run, and resume it with a "
      "time.end in seconds",
      passages);
}

void judge_strand(const Simulation& simulation, Advice& advice) {
  const Case& input = simulation.input();
  advice.merge(blocked_supply(simulation));
  const Wander wander = simulation.wander();
  if (simulation.settles() && !advice.contains("inlet") &&
      std::max({wander.heat, wander.flow, wander.solute}) > notable_wander) {
    advice["wander"] = fmt::format(
        "{} the start-up transient has passed, but the state is not quite steady. In the time that "
        "the metal takes to pass through the box, the heat of a cell still changes by up to "
        "{:.2g}% of its range, the flow by {:.2g}% and the segregation by {:.3g}%. This result is "
        "one instant of that fluctuation, and may depend on the initial state. To see how far it "
        "fluctuates, give time.end in seconds",
        moment(simulation), 100 * wander.heat, 100 * wander.flow, 100 * wander.solute);
  }
  const double passages =
      passages_in(simulation, simulation.clock().earlier_time + simulation.clock().time);
  if (passages < 1 && !input.time.until_steady) {
    advice["outlet"] = fmt::format(
        "{} this is still the start-up: the metal has moved by {:.0f}% of the box's length, so "
        "what leaves through the lowest wall was there at the start. The sump is not yet steady, "
        "and the outgoing composition is not that of the strand",
        moment(simulation), 100 * passages);
  } else if (!sump_depth(simulation.regions(), input.model, simulation.state())) {
    advice["outlet"] =
        moment(simulation) +
        " liquid leaves through the lowest wall, so the sump is deeper than the box and has no "
        "sump_depth. What leaves is not the final solid: make the box longer, or pull more slowly";
  }
}

}  // namespace

Advice blocked_supply(const Simulation& simulation) {
  if (const auto frozen = frozen_openings(simulation); !frozen.empty()) {
    return {{"inlet",
             fmt::format("{} the inlet in {} has frozen, and melt enters only because that speed "
                         "(`pull`) is imposed. A real cast would have stopped: pull faster, pour "
                         "hotter, or cool less near the inlet",
                         moment(simulation), fmt::join(frozen, " and "))}};
  }
  const std::optional<Point> place = find_blocked_ceiling(simulation);
  if (!place) return {};
  return {
      {"ceiling",
       fmt::format("{} the metal {} has frozen against an overhang or a closed top, and blocks "
                   "the melt that must run along it. A real cast would tear or form cold shuts; "
                   "here melt is forced through, which can make strong false segregation. Pull "
                   "faster, pour hotter, or cool less there",
                   moment(simulation), near(simulation.regions().grid(), *place))}};
}

Advice strand_advice(const Simulation& simulation, bool finished) {
  Advice advice;
  if (const auto tear =
          find_tear(simulation.regions(), simulation.state().mass, simulation.clock().time))
    advice["torn"] = *tear;
  if (finished) judge_strand(simulation, advice);
  if (!finished && simulation.settles()) watch_settling(simulation, advice);
  return advice;
}

}  // namespace ingot
