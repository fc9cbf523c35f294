#include "time/step_control.hpp"

#include <cmath>

namespace ingot {
namespace {

/// The melt is half in eddies at this Reynolds number, of its rms speed and its longest side.
constexpr double eddy_reynolds = 300;

/// The energy passes settle to a quarter of the tolerance, within these shares of the temperature
/// range. Under the first, the solver's own error would keep them from ending.
constexpr double tightest_settling = 5e-4;
constexpr double loosest_settling = 5e-3;

// Second order is left once the surprise is this share of the change, and taken up again under the
// second share. In that comparison velocity counts for the third.
constexpr double rough_above = 0.5;
constexpr double smooth_below = 0.3;
constexpr double velocity_weight = 0.1;

/// A surprise under this share of its scale says nothing.
constexpr double mere_rounding = 1e-12;

/// Automatic steps return to second order only once first order holds them back, at this strain.
constexpr double held_back = 0.7;

/// Each step moves by this power toward its ideal length, so that noise does not jolt it.
constexpr double step_response = 0.3;
constexpr double most_step_growth = 1.2;

/// Steps halve toward the end of freezing, down to this share of the time, so as to end just past
/// it.
constexpr double last_step_share = 5e-4;

/// A state is steady when no field would change by more than this share of its scale.
constexpr double steady_share = 1e-4;

/// Steps of this many diffusion times are iterations toward that state, and longer ones mostly
/// magnify rounding. They go on growing only as this share of the time, for the sake of slow walls.
constexpr double settling_diffusion_times = 10;
constexpr double settling_growth = 0.01;

/// Among such iterations time means little, so the pace is carried on for this many of them.
constexpr double settling_steps = 5;

// Iterations swing if so many in a row each take back at least this share of the last one's heat.
constexpr int swings_to_heed = 6;
constexpr double lasting_swing = 0.8;

// They stall if a round of them, of so many passages and steps at least, keeps this share of the
// unrest of the round before, and at first only if the heat moves by under the next share of its
// path.
constexpr double round_passages = 0.25;
constexpr int round_steps = 16;
constexpr double lasting_unrest = 0.7;
constexpr double circling_heat = 0.5;
constexpr int most_halvings = 2;

/// Where a pulled melt convects, an iteration moves the solid by at most so many cells. In longer
/// ones the inertia that steadies its layers would leave the flow creeping.
constexpr double settling_cells = 2;

// Eddies and channels in a strand can wander on long after its start has been flushed out. From so
// many passages on, the solute is not waited for, and the change that heat and flow are allowed in
// one passage grows by this power of the time, from the first share to the second.
constexpr double strict_passages = 8;
constexpr double strict_steps = 60;  // of the longest, if that is later
constexpr double wander_power = 5;
constexpr double least_wander = 1e-3;
constexpr double most_wander = 0.1;

double settling_step_of(const Case& input, const Domain& casting, double slowest_diffusion_time) {
  if (!input.time.until_steady) return never;
  if (input.model.pull == 0) return settling_diffusion_times * slowest_diffusion_time;
  const int axis = casting.dim - 1;
  return casting.length(axis) / input.model.pull *
         (input.model.drives_flow() ? settling_cells / casting.cells(axis) : 1);
}

double slowest_solute_time(const std::vector<SoluteData>& solutes, double length) {
  double time = 0;
  for (const SoluteData& solute : solutes) {
    if (solute.concentration > 0 && solute.liquid_diffusivity > 0)
      time = std::max(time, length * length / solute.liquid_diffusivity);
  }
  return time;
}

StepPlan shorter(const StepPlan& one, const StepPlan& other) {
  return other.dt < one.dt ? other : one;
}

}  // namespace

StepControl::StepControl(const Case& input, const Domain& casting)
    : scales_(input.model, casting),
      limits_(input, casting, scales_),
      automatic_(!input.time.step),
      until_solid_(!input.time.end && !input.time.until_steady),
      settles_(automatic_ && input.time.until_steady && input.model.pull > 0),
      cell_(casting.narrowest_cell()),
      tolerance_(input.time.tolerance),
      cell_diffusion_time_(std::pow(cell_, 2) / input.model.material.thermal_diffusivity),
      flushing_time_(input.model.pull > 0 ? scales_.length / input.model.pull : never),
      slowest_diffusion_time_(input.model.has(Role::mould)
                                  ? std::pow(input.domain.longest_side(), 2) /
                                        diffusivity_range(input.model)[0]
                                  : std::min(scales_.diffusion_time, flushing_time_)),
      solute_diffusion_time_(std::min(
          slowest_solute_time(input.model.material.solutes, scales_.length), flushing_time_)),
      viscosity_(input.model.material.kinematic_viscosity),
      keeps_eddies_(input.model.numerics.second_order),
      max_step_(input.time.max_step.value_or(never)),
      settling_step_(settling_step_of(input, casting, slowest_diffusion_time_)),
      settling_growth_(settles_ && !input.model.has(Role::mould) ? 0 : settling_growth),
      corners_(table_times(input.model)) {}

StepPlan StepControl::first_step() const {
  const double passage = settles_ ? flushing_time_ * cell_ / scales_.length : 0;
  return {tolerance_ * std::max(cell_diffusion_time_, passage), "start"};
}

double StepControl::settled_share() const {
  return automatic_ ? std::clamp(tolerance_ / 4, tightest_settling, loosest_settling)
                    : loosest_settling;
}

double StepControl::unchanged_since(const Clock& clock) const {
  return std::max(clock.changed_at, corners_.back());
}

StepPlan StepControl::longest_step(const Clock& clock) const {
  const StepPlan settling = {
      std::max(settling_step_, settling_growth_ * (clock.time - clock.changed_at)), "settling"};
  const double swinging = clock.swings.longest_step;
  const double stalling = clock.stalls.longest_step;
  const StepPlan longest =
      shorter({max_step_, "max_step"}, swinging > 0 ? StepPlan{swinging, "swinging"} : settling);
  return stalling > 0 ? shorter(longest, {stalling, "swinging"}) : longest;
}

void StepControl::watch_swings(const Trial& trial, Clock::Swings& swings) const {
  if (!settles_) return;
  const double heat = trial.after.all_enthalpy() - trial.before.all_enthalpy();
  const double last = std::exchange(swings.last_heat, heat);
  const bool swung = heat * last < -std::pow(mere_rounding * scales_.latent, 2) &&
                     std::abs(heat) > lasting_swing * std::abs(last);
  swings.in_a_row = swung ? swings.in_a_row + 1 : 0;
  if (swings.in_a_row == swings_to_heed) swings = {heat, 0, trial.step.dt / 2};
}

void StepControl::watch_stalls(const Trial& trial, Clock& clock) const {
  Clock::Stalls& stalls = clock.stalls;
  if (!settles_ || stalls.count > most_halvings || clock.time < corners_.back()) return;
  const double dt = trial.step.dt;
  const double heat = trial.after.all_enthalpy() - trial.before.all_enthalpy();
  const Wander now = wander(trial.after, dt, clock);
  auto& round = stalls.round;
  round = {round.steps + 1, round.time + dt, round.unrest + dt * std::max(now.heat, now.flow),
           round.heat + heat, round.heat_path + std::abs(heat)};
  if (round.steps < round_steps || round.time < round_passages * flushing_time_) return;
  const auto ended = std::exchange(round, {});
  const double unrest = ended.unrest / ended.time;
  const double last = std::exchange(stalls.last_unrest, unrest);
  if (last == 0 || unrest < std::max(lasting_unrest * last, steady_share)) return;
  if (stalls.count == 0 && std::abs(ended.heat) > circling_heat * ended.heat_path) return;
  stalls.last_unrest = 0;
  stalls.longest_step = ++stalls.count > most_halvings ? 0 : ended.time / ended.steps / 2;
}

double StepControl::eddies(const Diagnostics& now) const {
  if (!keeps_eddies_ || now.solid_fraction == 0) return 0;
  const double square = std::pow(now.rms_speed * scales_.length / (viscosity_ * eddy_reynolds), 2);
  return square / (1 + square);
}

// Near a steady state first order takes the longer steps, as it damps what a prediction would
// excite.
bool StepControl::allows_second_order(const Trial& trial, const Clock& clock) const {
  if (settles_) return false;
  if (trial.step.growth == 0) return true;
  const StepReport& report = trial.report;
  const Diagnostics& after = trial.after;
  const double range = scales_.temperature_range(after, clock);
  // Automatic steps keep the surprise in velocity small, and at first order it is not known.
  const double flow =
      trial.step.second_order && !automatic_
          ? velocity_weight / (after.rms_speed + FieldScales::negligible * cell_ / trial.step.dt)
          : 0;
  const double surprise = std::max({flow * beyond_feeding(report.velocity_surprise, trial, clock),
                                    report.temperature_surprise / range,
                                    scales_.of_segregation(report.concentration_surprise, after)});
  const double change =
      std::max({flow * after.velocity_change, scales_.temperature_change(after, clock),
                scales_.solute_change(after), after.fraction_change});
  if (surprise > (trial.step.second_order ? rough_above : smooth_below) * change + mere_rounding)
    return false;
  if (!automatic_) return limits_.of_feedback(trial).strain < 1;
  if (!trial.step.second_order && limits_.of_feedback(trial).strain > held_back) return false;
  return limits_.of_change(trial, clock).strain >
         (trial.step.second_order ? std::min(1.0, limits_.of_error(trial, clock).strain)
                                  : held_back);
}

Limit StepControl::tightest(const Trial& trial, const Clock& clock) const {
  if (settles_) return limits_.of_settling(trial, clock);
  return trial.step.second_order ? limits_.of_error(trial, clock) : limits_.of_change(trial, clock);
}

double StepControl::relative_change(const Trial& trial, const Clock& clock) const {
  const Diagnostics& after = trial.after;
  const double speed = scales_.speed(after, never);
  return std::max({after.velocity_change / speed, scales_.disturbance_growth(trial),
                   scales_.temperature_change(after, clock), after.fraction_change,
                   scales_.solute_change(after)});
}

// The pace is carried on for as long again as the run has lasted, and at least for the time that
// diffusion takes to cross the box. Heat is also held against what has crossed the walls so far, so
// that cooling does not pass for steady just because it is slow.
bool StepControl::is_steady(const Trial& trial, const Clock& clock) const {
  if (trial.end - trial.step.dt < corners_.back() * (1 - time_rounding)) return false;
  const double steps_ahead = std::max(trial.end, slowest_diffusion_time_) / trial.step.dt;
  const double heat = std::abs(trial.after.all_enthalpy() - trial.before.all_enthalpy());
  const double heat_rounding =
      1e-14 * (std::abs(trial.after.mean_enthalpy) + std::abs(trial.after.mould_enthalpy));
  const double solute = scales_.solute_change(trial.after);
  if (steps_ahead * (heat - heat_rounding) > steady_share * clock.heat_exchanged) return false;
  if (settles_) return is_flushed(trial, clock);
  const double field_steps =
      (trial.step.dt < settling_step_ ? steps_ahead : settling_steps) + trial.report.steps_behind;
  return field_steps * relative_change(trial, clock) < steady_share &&
         solute * solute_diffusion_time_ / trial.step.dt < steady_share;
}

Wander StepControl::wander(const Diagnostics& now, double dt, const Clock& clock) const {
  const double steps =
      std::max(std::min(flushing_time_, slowest_diffusion_time_) / dt, settling_steps);
  return {
      .heat = steps * std::max(scales_.temperature_change(now, clock), now.fraction_change),
      .flow = steps * now.velocity_change / scales_.speed(now, never),
      .solute = std::max(flushing_time_ / dt, steps) * scales_.solute_change(now),
      .moulds = steps * now.mould_temperature_change / (now.hottest() - now.coldest() + vanishing)};
}

// Moulds do not wander by themselves: one that changes more than the flow is still warming.
bool StepControl::is_flushed(const Trial& trial, const Clock& clock) const {
  const auto [heat, flow, solute, moulds] = wander(trial.after, trial.step.dt, clock);
  const double change = std::max(heat, flow * (1 + trial.report.steps_behind / settling_steps));
  const double lateness = (trial.end - unchanged_since(clock)) /
                          std::max(strict_passages * flushing_time_, strict_steps * settling_step_);
  if (lateness < 1) return std::max(change, solute) < steady_share;
  return moulds < std::max(steady_share, flow) &&
         change < std::min(least_wander * std::pow(lateness, wander_power), most_wander);
}

StepPlan StepControl::next_step(const Trial& trial, const Clock& clock, double planned) const {
  const double dt = trial.step.dt;
  const Limit limit = tightest(trial, clock);
  const double ideal = dt / std::max(limit.strain, vanishing);
  StepPlan next =
      shorter({planned * std::max(std::pow(ideal / planned, step_response), 0.5), limit.name},
              {planned * most_step_growth, "growth"});
  if (trial.step.second_order && !allows_second_order(trial, clock)) {
    const Limit change = limits_.of_change(trial, clock);
    next = shorter(next, {std::max(dt / change.strain, dt / rejected_above), change.name});
  }
  const double frozen = trial.after.solid_fraction - trial.before.solid_fraction;
  if (!until_solid_ || frozen <= 0) return next;
  return shorter(next, {std::max(dt * (1 - trial.after.solid_fraction) / frozen / 2,
                                 last_step_share * trial.end),
                        "last_liquid"});
}

StepPlan StepControl::after_settling(const Trial& trial, double settled) const {
  const Limit limit = limits_.of_grains(settled);
  return {trial.step.dt / std::max(limit.strain, vanishing), limit.name};
}

double StepControl::next_corner(double time) const {
  const auto corner =
      std::upper_bound(corners_.begin(), corners_.end(), time * (1 + time_rounding));
  if (corner == corners_.end()) return never;
  return *corner;
}

}  // namespace ingot
