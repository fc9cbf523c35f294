#include "run/advisor.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "alloy/freezing_curve.hpp"
#include "observe/beads.hpp"
#include "observe/front.hpp"
#include "observe/region_results.hpp"
#include "petsc/collective.hpp"
#include "run/feeding_advice.hpp"
#include "run/stirring_advice.hpp"
#include "run/strand_advice.hpp"

namespace ingot {
namespace {

/// Flow under this Peclet number carries next to no heat.
constexpr double resting_peclet = 0.01;

/// The e-folds after which a melt at rest is reported. If nothing disturbs it, that is before the
/// solvers' noise can start it; if something does, after even rounding would have.
constexpr double undisturbed_growth = 3;
constexpr double disturbed_growth = 60;

/// The front is looked at whenever the solid fraction has gained this much, and reported when it
/// has been planar three times in a row. A chill's first skin is sharp only once.
constexpr double front_check_interval = 0.05;
constexpr int planar_checks = 3;

constexpr double much_eutectic = 0.2;

/// m2/s, for a case that gives none: the upper end of what solutes have in melts.
constexpr double generous_diffusivity = 2e-8;

/// False diffusion is sampled every so many steps, and reported once half is solid if it has moved
/// this much solute, over the root mean square of the segregation. That ratio was measured at
/// 0.3 to 0.6 where the error exceeds the segregation, and under 0.07 in the paper's cases.
constexpr long washing_interval = 8;
constexpr double large_washing = 0.2;
/// Of the nominal concentration; less is not worth a warning.
constexpr double slight_segregation = 1e-3;

/// The published scheme's leak, over the size of the casting, in mush of this liquid fraction. In
/// four cavities C was off by up to 3% at the harmless one, 12% at the notable, and 170% beyond.
constexpr double dense_mush = 0.1;
constexpr double harmless_leak = 5e-4;
constexpr double notable_leak = 2e-3;

/// Undamped beads reach this share of the nominal concentration, unless they seed channels. They
/// matter where they are no weaker than this share of the segregation of the rest.
constexpr double strongest_beads = 0.05;
constexpr double notable_beads = 0.5;

/// The freezing time is in doubt if its last share goes to a trace of the metal, whose solidus is
/// lowered by this share of the freezing range.
constexpr double late_time_share = 0.03;
constexpr double trace_of_metal = 3e-3;
constexpr double much_lowered = 0.25;

constexpr long advice_interval = 8;  // steps

/// Steps times cells on each rank: about a minute with the default preset.
constexpr double long_run = 6e7;

/// What would let a planar front push its solute ahead, as far as the model can.
std::string planar_remedy(const Alloy& alloy) {
  const std::vector<SoluteData> solutes = alloy.solutes();
  std::vector<std::string> lacking;
  const auto mixes = [](const SoluteData& solute) { return solute.solid_mixing > 0; };
  if (alloy.freezing != Freezing::path && std::ranges::any_of(solutes, mixes))
    lacking.emplace_back("`microsegregation: scheil`");
  if (std::ranges::count(solutes, 0, &SoluteData::liquid_diffusivity) > 0)
    lacking.emplace_back("a `liquid_diffusivity`");
  if (lacking.empty()) return "Take the solid's concentration as an upper estimate";
  return fmt::format("Give the alloy {}, and refine the grid across the front",
                     fmt::join(lacking, " and "));
}

}  // namespace

Advisor::Advisor(Simulation& simulation)
    : simulation_(simulation),
      checked_fraction_(simulation.diagnostics().solid_fraction),
      checked_time_(simulation.clock().time),
      washed_until_(simulation.clock().time),
      leaked_until_(checked_fraction_) {}

void Advisor::say_once(const std::string& kind, const std::string& text) {
  if (said_.insert(kind).second) news_.push_back(text);
}

void Advisor::watch_rest() {
  const Case& input = simulation_.input();
  const Overturning& layers = simulation_.overturning();
  const double peclet =
      simulation_.diagnostics().top_speed * layers.depth / input.model.material.thermal_diffusivity;
  growth_at_rest_ += layers.growth_rate * simulation_.clock().last_step;
  if (peclet > resting_peclet || layers.growth_rate == 0) growth_at_rest_ = 0;
  const bool disturbed = input.initial.amplitude != 0;
  if (growth_at_rest_ < (disturbed ? disturbed_growth : undisturbed_growth)) return;
  say_once("rest",
           fmt::format("at t = {:.6g} s the melt is still at rest, although a layer {:.3g} m deep "
                       "is top-heavy, at about {:.2g} times the critical Rayleigh number. A real "
                       "melt would convect; this one will do so late or never. {}",
                       simulation_.clock().time, layers.depth, layers.criticality,
                       disturbed ? "The perturbation has died away or does not change the density; "
                                   "start nearer this time, or disturb a wall with a patch"
                                 : "Disturb it with initial.perturbation: {type: random}"));
}

// Tiller's criterion of constitutional supercooling: a front stays planar while G D / V exceeds the
// fall of the liquidus across the layer of solute ahead of it. That layer is still filling when the
// solid is `thickness` deep, and at most spans the freezing range in equilibrium.
bool Advisor::is_planar(double gradient, double speed, double thickness) const {
  const Model& model = simulation_.input().model;
  const double given = model.material.solute_diffusivity;
  const double layer = (given > 0 ? given : generous_diffusivity) / speed;
  const FreezingPoint front =
      nominal_point_at(model.material, *model.closure, layer / (layer + thickness));
  return gradient * layer > model.closure->landmarks().liquidus - front.temperature;
}

void Advisor::watch_front() {
  const Case& input = simulation_.input();
  const double solid_fraction = simulation_.diagnostics().solid_fraction;
  const double elapsed = simulation_.clock().time - checked_time_;
  const double drawn = input.model.pull * elapsed / simulation_.regions().casting().longest_side();
  const double frozen = solid_fraction - checked_fraction_;
  if (!input.alloy.has_solute() || frozen + drawn < front_check_interval) return;
  checked_fraction_ = solid_fraction;
  checked_time_ = simulation_.clock().time;
  // Much eutectic makes a sharp front too, but one that rightly keeps its solute.
  const Closure& closure = *input.model.closure;
  LoneCell cell(input.alloy.solutes());
  closure.cool_to(cell.cells(), 0, absolute_zero, 0);
  if (closure.eutectic_fraction(cell.cells().as_const(), 0) > much_eutectic) return;
  const Front front = measure_front(simulation_.regions(), simulation_.state());
  const bool planar = front.sharp_share > 0.5 &&
                      is_planar(front.gradient, (frozen + drawn) / (elapsed * front.area),
                                solid_fraction / front.area);
  planar_fronts_ = planar ? planar_fronts_ + 1 : 0;
  if (planar_fronts_ < planar_checks) return;
  say_once(
      "front",
      fmt::format("at t = {:.6g} s the freezing front is thinner than a cell, and so slow and "
                  "steep that it would be planar. A planar front pushes its solute ahead, but the "
                  "model takes each freezing cell for a mush, which keeps it, so the solid here "
                  "may hold far too much solute. {}; see \"Planar fronts\" in docs/model.md",
                  simulation_.clock().time, planar_remedy(input.alloy)));
}

void Advisor::watch_false_diffusion(bool finished) {
  const Model& model = simulation_.input().model;
  const Clock& clock = simulation_.clock();
  if (model.numerics.second_order || !model.material.has_solute() || said_.contains("upwind"))
    return;
  if (clock.steps % washing_interval != 0 && !finished) return;
  const double elapsed = clock.time - std::exchange(washed_until_, clock.time);
  const double flushed = model.pull * elapsed / simulation_.regions().casting().longest_side();
  washed_ = (washed_ + elapsed * false_washing(simulation_.regions(), simulation_.state(), 0)) /
            (1 + flushed);
  const Diagnostics& now = simulation_.diagnostics();
  const double segregation = now.solutes[0].rms_excess;
  if (now.solid_fraction < 0.5 && !finished) return;
  if (segregation < slight_segregation * model.material.nominal_concentration ||
      washed_ < large_washing * segregation)
    return;
  say_once("upwind",
           "much of the segregation in this run is likely to be numerical: melt sweeps a thin "
           "freezing front, and upwind convection washes solute out of it. That gives a false lean "
           "skin and rich core. Use `numerics.convection: second_order`");
}

// A correction that ignores drag moves the liquid of a dense mush by the step squared times the
// change in its buoyancy.
void Advisor::watch_leak() {
  const Model& model = simulation_.input().model;
  if (model.numerics.scheme.weighted_mobility > 0 || !model.material.has_solute()) return;
  const double frozen = simulation_.diagnostics().solid_fraction;
  const double dt = simulation_.clock().last_step;
  leak_ += dt * dt * std::max(frozen - std::exchange(leaked_until_, frozen), 0.0);
  const auto [temperature, liquid] = nominal_point_at(model.material, *model.closure, dense_mush);
  const double reach = norm(model.gravity) *
                       std::abs(model.material.density_excess(temperature, liquid)) /
                       simulation_.regions().casting().longest_side();
  if (reach * leak_ < notable_leak) return;
  say_once("leak",
           fmt::format("the `published` scheme lets liquid leak through dense mush, and with steps "
                       "of {:.2g} s that can falsify the segregation. Use `numerics.scheme: "
                       "large_step`, or steps of at most {:.1g} s",
                       dt, std::sqrt(harmless_leak / reach)));
}

void Advisor::watch_beads() {
  const Material& metal = simulation_.input().model.material;
  if (!metal.has_solute() || !simulation_.regions().cuts_cells()) return;
  if (simulation_.diagnostics().solid_fraction == 0) return;
  if (simulation_.input().model.limits_channels()) return;  // which damps them
  const double nominal = metal.nominal_concentration;
  const auto [outer, inner] = measure_beads(simulation_.regions(), simulation_.state(), nominal);
  const double beads = std::min(outer, strongest_beads * nominal);
  if (beads <= slight_segregation * nominal || beads < notable_beads * inner) return;
  say_once("beads",
           fmt::format(
               "along walls that slope across the grid, the concentration departs from "
               "the nominal by {:.2g}% of it, against {:.2g}% in the rest. Up to {:.2g}% there "
               "can be beads that the grid draws. Leave the two outer cells out of a judgement, or "
               "damp the beads with second-order convection and a numerics.channel_width above 0",
               100 * outer / nominal, 100 * inner / nominal, 100 * strongest_beads));
}

void Advisor::watch_last_liquid() {
  const Model& model = simulation_.input().model;
  if (simulation_.diagnostics().most_liquid > 0 || model.pull > 0) return;
  const LateMetal late = late_metal(simulation_.regions(), *model.closure, simulation_.state(),
                                    simulation_.record(), late_time_share);
  const Closure::Landmarks& nominal = model.closure->landmarks();
  const double lowered = nominal.solidus - late.end_of_freezing;
  if (late.share > trace_of_metal || lowered <= much_lowered * (nominal.liquidus - nominal.solidus))
    return;
  say_once(
      "last_liquid",
      fmt::format("the last {:.0f}% of the freezing time goes to {:.2g}% of the metal, which is so "
                  "enriched that it freezes {:.3g} K below the nominal solidus. A finer grid makes "
                  "such a spot richer and later still, so judge the time by the solid fraction in "
                  "history.csv",
                  100 * late_time_share, 100 * late.share, lowered));
}

void Advisor::watch_feeding(bool finished) {
  if (!simulation_.input().model.feeds()) return;
  if (simulation_.clock().steps % advice_interval != 0 && !finished) return;
  const Advice advice = simulation_.input().model.pull > 0 ? strand_advice(simulation_, finished)
                                                           : feeding_advice(simulation_, finished);
  for (const auto& [kind, text] : advice) say_once(kind, text);
}

// The iterations toward a steady strand overshoot, and only the last is a result.
void Advisor::watch_stirring(bool finished) {
  if (!simulation_.input().model.is_forced()) return;
  if (!finished && (simulation_.settles() || simulation_.clock().steps % advice_interval != 0))
    return;
  for (const auto& [kind, text] : stirring_advice(simulation_)) say_once(kind, text);
}

void Advisor::watch_preset() {
  const Case& input = simulation_.input();
  if (input.solver_preset != "gamg" || simulation_.counts()[1].solves == 0) return;
  const double steps = input.time.step && input.time.end
                           ? *input.time.end / *input.time.step
                           : static_cast<double>(simulation_.clock().steps);
  if (steps * input.domain.cell_count() / size_of(simulation_.grid().comm()) < long_run) return;
  say_once(
      "preset",
      "this is a long run, and `solver.preset: fast` would give the same answer about three times "
      "sooner. --resume can change the preset");
}

void Advisor::watch_snapshots(std::size_t snapshots) {
  const Case& input = simulation_.input();
  if (input.time.end || !input.output.interval) return;  // the count was known before the run
  const auto count = static_cast<double>(snapshots);
  const double limit = input.output.too_many_snapshots();
  const double done = input.time.until_steady ? 1 : simulation_.diagnostics().solid_fraction;
  if (count < limit / 10 || count <= limit * done) return;
  say_once("snapshots", fmt::format("{:g} s between snapshots has made {} of them by t = {:.6g} s; "
                                    "`output.interval: auto` gives a few dozen in all",
                                    *input.output.interval, snapshots, simulation_.clock().time));
}

// A solver reads some of its options only when it first runs, and a melt that starts solid does not
// flow at once.
void Advisor::watch_options(bool finished) {
  const auto counts = simulation_.counts();
  const auto solved = static_cast<int>(std::count_if(
      counts.begin(), counts.end(), [](const SolverCounts& each) { return each.solves > 0; }));
  if (std::exchange(equations_solved_, solved) == solved && !finished) return;
  const auto warn_of = [&](const std::string& option, const std::string& why) {
    say_once(option, "nothing has used the PETSc option " + option + "; " + why);
  };
  for (const std::string& option : simulation_.unused_options()) {
    const auto* equation =
        std::find_if(equation_names.begin(), equation_names.end(),
                     [&](auto name) { return option.starts_with(fmt::format("-{}_", name)); });
    if (equation == equation_names.end() || counts[equation - equation_names.begin()].solves > 0) {
      warn_of(option, "is it misspelt, or meant for another solver type?");
    } else if (finished) {
      warn_of(option, fmt::format("this run never had to solve for {}", *equation));
    }
  }
}

std::vector<std::string> Advisor::review(std::size_t snapshots) {
  watch_options(false);
  watch_rest();
  watch_front();
  watch_false_diffusion(false);
  watch_leak();
  watch_feeding(false);
  watch_stirring(false);
  watch_preset();
  watch_snapshots(snapshots);
  return std::exchange(news_, {});
}

std::vector<std::string> Advisor::explain_stall() {
  if (simulation_.input().model.pull == 0) return {};
  for (const auto& [kind, text] : blocked_supply(simulation_)) say_once(kind, text);
  return std::exchange(news_, {});
}

std::vector<std::string> Advisor::conclude() {
  if (equations_solved_ > 0) watch_options(true);
  watch_false_diffusion(true);
  watch_beads();
  watch_last_liquid();
  watch_feeding(true);
  watch_stirring(true);
  return std::exchange(news_, {});
}

}  // namespace ingot
