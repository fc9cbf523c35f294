#include "run/strand_advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "observe/billet.hpp"

namespace ingot {
namespace {

/// See Wander.
constexpr double notable_wander = 0.01;
/// A strand that wanders this much after so many passages through its box is unlikely to settle.
constexpr double lasting_wander = 0.1;
constexpr double patient_passages = 20;

/// How many times a strand passes through its box in that time.
double passages_in(const Simulation& simulation, double time) {
  const Domain& casting = simulation.regions().casting();
  return time * simulation.input().model.pull / casting.length(casting.dim - 1);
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
  if (const auto frozen = frozen_openings(simulation); !frozen.empty()) {
    advice["inlet"] = fmt::format(
        "the inlet in {} has frozen, and melt enters only because the casting speed (`pull`) is "
        "imposed. A real cast would have stopped: pull faster, pour hotter, or cool less near the "
        "inlet",
        fmt::join(frozen, " and "));
  }
  const Wander wander = simulation.wander();
  if (simulation.settles() &&
      std::max({wander.heat, wander.flow, wander.solute}) > notable_wander) {
    advice["wander"] = fmt::format(
        "the start-up transient has passed, but the state is not quite steady. In the time that "
        "the metal takes to pass through the box, the heat of a cell still changes by up to "
        "{:.2g}% of its range, the flow by {:.2g}% and the segregation by {:.3g}%. This result is "
        "one instant of that fluctuation, and may depend on the initial state. To see how far it "
        "fluctuates, give time.end in seconds",
        100 * wander.heat, 100 * wander.flow, 100 * wander.solute);
  }
  const double passages =
      passages_in(simulation, simulation.clock().earlier_time + simulation.clock().time);
  if (passages < 1 && !input.time.until_steady) {
    advice["outlet"] = fmt::format(
        "this is still the start-up: the metal has moved by {:.0f}% of the box's length, so what "
        "leaves through the lowest wall was there at the start. The sump is not yet steady, and "
        "the outgoing composition is not that of the strand",
        100 * passages);
  } else if (!sump_depth(simulation.regions(), input.model, simulation.state())) {
    advice["outlet"] =
        "liquid leaves through the lowest wall, so the sump is deeper than the box and has no "
        "sump_depth. What leaves is not the final solid: make the box longer, or pull more slowly";
  }
}

}  // namespace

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
