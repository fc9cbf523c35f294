#include "time/step_control.hpp"

#include <cmath>

#include "time/bounds.hpp"

namespace ingot {
namespace {

// At second order, a step is judged by how far it ends from its prediction: the root mean square of
// that surprise, in units of the tolerance. Velocity is relative to its rms, temperature to its
// range, and concentration to the rms of C - C0. The error of the final field was measured to
// follow the last most closely, and velocity least: it is full of waves that carry nothing
// anywhere.
constexpr double velocity_surprise = 12;
constexpr double temperature_surprise = 0.05;
constexpr double concentration_surprise = 0.1;

/// The melt is half in eddies at this Reynolds number, of its rms speed and its longest side.
constexpr double eddy_reynolds = 300;

/// The heat that eddies stir matters beside the latent heat and not just the superheat, so this
/// share of it joins the scale of surprises in temperature.
constexpr double eddy_latent_share = 0.25;

// Changes are limited too, in units of the root of the tolerance, as solid and fronts are left out
// of the surprise. So are the projection's correction, and the growth of a disturbance.
constexpr double temperature_stride = 0.2;
constexpr double fraction_stride = 0.15;
constexpr double correction_stride = 3;
constexpr double growth_stride = 1;

/// Layers that grow from a wall are too thin to show in a root mean square, and change on the scale
/// of their own age. This limits the step over that age, once they have taken heat that matters.
constexpr double age_stride = 0.2;

// Buoyancy and the carrying velocity are predicted, not solved for. In a step that is long beside
// their feedback, a prediction acts as false inertia and makes a steady flow swing. These limit the
// step times the feedback rate of a top-heavy melt, and the share of the box that the melt crosses.
constexpr double feedback_allowance = 0.4;
constexpr double crossing_allowance = 0.15;

/// The energy passes settle to a quarter of the tolerance, within these shares of the temperature
/// range. Under the first, the solver's own error would keep them from ending.
constexpr double tightest_settling = 5e-4;
constexpr double loosest_settling = 5e-3;

/// Past this many passes of the energy equation, a longer step saves none.
constexpr double heat_pass_allowance = 10;

// Second order is left once the surprise is this share of the change, and taken up again under the
// second share. In that comparison velocity counts for the third.
constexpr double rough_above = 0.5;
constexpr double smooth_below = 0.3;
constexpr double velocity_weight = 0.1;

/// A surprise under this share of its scale says nothing.
constexpr double mere_rounding = 1e-12;

/// Automatic steps return to second order only once first order holds them back, at this strain.
constexpr double held_back = 0.7;

// At first order, a step is judged by its change, with the same scales.
constexpr double velocity_allowance = 3;
constexpr double temperature_allowance = 1.0 / 3;
constexpr double fraction_allowance = 1.0 / 5;
constexpr double concentration_allowance = 1.0 / 8;

/// The same for the projection's correction, relative to the rms velocity. It measures how far the
/// pressure lags, which in a viscous melt is the largest error of a step.
constexpr double correction_allowance = 2;

/// The same for how far added inertia leaves the velocity behind.
constexpr double inertia_allowance = 1;

/// The same for the square root of the error in the logarithm of a growing disturbance.
constexpr double growth_allowance = 2;

/// In the published scheme, the pressure in mush lags by dt times the drag, in steps. This bounds
/// the change in liquid fraction over that lag; it gives about the paper's 5 ms on its Example 1.
constexpr double lag_allowance = 1.0 / 20;

/// Velocity jumps when a face closes, however short the step. So that chasing such a jump cannot
/// shrink the step to nothing, velocity asks for none under this times the tolerance and the time.
constexpr double least_flow_step = 1e-4;

/// Flow that has moved the melt by less than this share of the box, and segregation of less than
/// this share of C0, need not be followed closely.
constexpr double negligible = 0.01;

/// Nor need the flow that feeds shrinkage, which flickers as cells finish. This many times the
/// shrinkage is added to that share.
constexpr double feeding_allowance = 5;

/// A speed under this share of the thermal diffusivity over the box's size may be rounding.
constexpr double rounding_peclet = 1e-10;

/// However long the step, a disturbance grows in it by about the share by which onset is passed.
/// Growth under this share is the drift of a flow that is already there.
constexpr double neutral_growth = 1e-4;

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

/// Where cells exchange mass all steps are of first order, and not just the rough ones. Changes
/// this many times as large were measured to give about the error of the other runs.
constexpr double feeding_haste = 4;

/// The steady state of a pulled casting does not depend on its start, which is flushed out. Steps
/// toward it may change this many times as much.
constexpr double pulled_haste = 20;

/// Among such iterations time means little, so the pace is carried on for this many of them.
constexpr double settling_steps = 5;

double slowest_solute_time(const std::vector<SoluteData>& solutes, double length) {
  double time = 0;
  for (const SoluteData& solute : solutes) {
    if (solute.concentration > 0 && solute.liquid_diffusivity > 0)
      time = std::max(time, length * length / solute.liquid_diffusivity);
  }
  return time;
}

}  // namespace

StepControl::StepControl(const Case& input, const Domain& casting)
    : automatic_(!input.time.step),
      until_solid_(!input.time.end && !input.time.until_steady),
      latent_(input.model.material.heat.latent()),
      cell_(casting.narrowest_cell()),
      tolerance_(input.time.tolerance),
      length_(casting.longest_side()),
      solutes_(input.model.material.solutes),
      cell_diffusion_time_(std::pow(cell_, 2) / input.model.material.thermal_diffusivity),
      box_diffusion_time_(box_diffusion_time(input.model, casting)),
      feeding_reach_(feeding_allowance * std::abs(input.model.material.packing - 1)),
      pull_(input.model.pull),
      slowest_diffusion_time_(input.model.has(Role::mould)
                                  ? std::pow(input.domain.longest_side(), 2) /
                                        diffusivity_range(input.model)[0]
                                  : std::min(box_diffusion_time_, length_ / (pull_ + vanishing))),
      solute_diffusion_time_(
          std::min(slowest_solute_time(solutes_, length_), length_ / (pull_ + vanishing))),
      lagging_drag_(input.model.gravity == Point{}
                        ? 0
                        : (1 - input.model.numerics.scheme.weighted_mobility) *
                              input.model.material.drag(0.5)),
      viscosity_(input.model.material.kinematic_viscosity),
      keeps_eddies_(input.model.numerics.second_order),
      max_step_(input.time.max_step.value_or(never)),
      settling_step_(input.time.until_steady ? settling_diffusion_times * slowest_diffusion_time_
                                             : never),
      corners_(table_times(input.model)) {
  if (input.model.feeds()) haste_ = feeding_haste;
  if (pull_ == 0 || !input.time.until_steady) return;
  haste_ = pulled_haste;
  if (!input.model.has(Role::mould)) settling_step_ = std::min(settling_step_, length_ / pull_);
}

double StepControl::first_step() const {
  return tolerance_ * std::max(cell_diffusion_time_, haste_ == pulled_haste ? cell_ / pull_ : 0);
}

double StepControl::settled_share() const {
  return automatic_ ? std::clamp(tolerance_ / 4, tightest_settling, loosest_settling)
                    : loosest_settling;
}

double StepControl::longest_step(double time) const {
  return std::min(max_step_, std::max(settling_step_, settling_growth * time));
}

double StepControl::temperature_range(const Diagnostics& now, const Clock& clock) const {
  return std::max(now.temperature_max, clock.initial_temperatures[1]) -
         std::min(now.temperature_min, clock.initial_temperatures[0]) + least_range_share * latent_;
}

double StepControl::eddies(const Diagnostics& now) const {
  if (!keeps_eddies_ || now.solid_fraction == 0) return 0;
  const double square = std::pow(now.rms_speed * length_ / (viscosity_ * eddy_reynolds), 2);
  return square / (1 + square);
}

/// As a share of the metal's own range or, for the moulds, of the whole.
double StepControl::temperature_change(const Diagnostics& now, const Clock& clock) const {
  const double whole = std::max(now.hottest(), clock.initial_extremes[1]) -
                       std::min(now.coldest(), clock.initial_extremes[0]) +
                       least_range_share * latent_;
  return std::max(now.temperature_change / temperature_range(now, clock),
                  now.mould_temperature_change / whole);
}

/// The largest over the solutes, each as a share of its own segregation.
double StepControl::of_segregation(const Composition& amounts, const Diagnostics& now) const {
  double share = 0;
  for (std::size_t n = 0; n < solutes_.size(); ++n) {
    share = std::max(share, amounts[n] / (now.solutes[n].rms_excess +
                                          negligible * solutes_[n].concentration + vanishing));
  }
  return share;
}

double StepControl::solute_change(const Diagnostics& now) const {
  Composition changes{};
  std::ranges::transform(now.solutes, changes.begin(), &SoluteMeasures::change);
  return of_segregation(changes, now);
}

/// The share by which the flow in a top-heavy melt has grown, however slow it still is.
double StepControl::disturbance_growth(const Trial& trial) const {
  const double rounding = rounding_peclet * length_ / box_diffusion_time_;
  const double gain = trial.after.rms_speed - trial.before.rms_speed - rounding;
  const double most = trial.step.dt * trial.report.overturning.feedback_rate;
  return std::clamp(gain / (trial.after.rms_speed + rounding), 0.0, most);
}

double StepControl::speed(const Trial& trial) const {
  return trial.after.rms_speed + pull_ +
         (negligible + feeding_reach_) * length_ / std::min(trial.end, box_diffusion_time_);
}

double StepControl::feedback_strain(const Trial& trial) const {
  return trial.step.dt * std::max(trial.report.overturning.feedback_rate / feedback_allowance,
                                  trial.after.rms_speed / (crossing_allowance * length_));
}

// A surprise grows as the square of the step.
double StepControl::error_strain(const Trial& trial, const Clock& clock) const {
  const StepReport& report = trial.report;
  const Diagnostics& after = trial.after;
  const double range = temperature_range(after, clock);
  const double flow =
      std::max(std::sqrt(report.velocity_surprise / (velocity_surprise * speed(trial))),
               report.velocity_correction / (correction_stride * speed(trial)));
  const double taken =
      clock.heat_exchanged + std::abs(trial.before.mould_enthalpy - clock.initial_mould_enthalpy);
  const double grown = taken / (taken + negligible * (range + latent_));
  const double eddy_range = trial.step.eddies * eddy_latent_share * latent_;
  const double worst = std::max(
      {std::min(flow, trial.step.dt / (least_flow_step * std::sqrt(tolerance_) * trial.end)),
       std::sqrt(report.temperature_surprise / (temperature_surprise * (range + eddy_range))),
       std::sqrt(of_segregation(report.concentration_surprise, after) / concentration_surprise),
       temperature_change(after, clock) / temperature_stride,
       after.fraction_change / fraction_stride, disturbance_growth(trial) / growth_stride,
       grown * trial.step.dt / (age_stride * trial.end)});
  return std::max({worst / std::sqrt(tolerance_), feedback_strain(trial),
                   report.heat_passes / heat_pass_allowance});
}

// Near a steady state first order takes the longer steps, as it damps what a prediction would
// excite.
bool StepControl::allows_second_order(const Trial& trial, const Clock& clock) const {
  if (trial.step.growth == 0) return true;
  const StepReport& report = trial.report;
  const Diagnostics& after = trial.after;
  const double range = temperature_range(after, clock);
  // Automatic steps keep the surprise in velocity small, and at first order it is not known.
  const double flow = trial.step.second_order && !automatic_
                          ? velocity_weight / (after.rms_speed + negligible * cell_ / trial.step.dt)
                          : 0;
  const double surprise =
      std::max({flow * report.velocity_surprise, report.temperature_surprise / range,
                of_segregation(report.concentration_surprise, after)});
  const double change = std::max({flow * after.velocity_change, temperature_change(after, clock),
                                  solute_change(after), after.fraction_change});
  if (surprise > (trial.step.second_order ? rough_above : smooth_below) * change + mere_rounding)
    return false;
  if (!automatic_) return feedback_strain(trial) < 1;
  if (!trial.step.second_order && feedback_strain(trial) > held_back) return false;
  return change_strain(trial, clock) >
         (trial.step.second_order ? std::min(1.0, error_strain(trial, clock)) : held_back);
}

double StepControl::strain(const Trial& trial, const Clock& clock) const {
  return trial.step.second_order ? error_strain(trial, clock) : change_strain(trial, clock);
}

double StepControl::change_strain(const Trial& trial, const Clock& clock) const {
  const Diagnostics& after = trial.after;
  const double dt = trial.step.dt;
  const double flow =
      std::max({after.velocity_change / velocity_allowance,
                trial.report.velocity_correction / correction_allowance,
                after.velocity_change * trial.report.steps_behind / inertia_allowance}) /
      speed(trial);
  // A disturbance decides when convection sets in long before it is large enough to count as flow.
  const double growth_error = std::max(disturbance_growth(trial) - neutral_growth, 0.0) * dt *
                              trial.report.overturning.feedback_rate;
  const double lag = dt * lagging_drag_ * after.fraction_change / (lag_allowance * tolerance_);
  const double change = std::max({std::min(flow, dt / (least_flow_step * trial.end)),
                                  std::sqrt(growth_error) / growth_allowance,
                                  temperature_change(after, clock) / temperature_allowance,
                                  after.fraction_change / fraction_allowance,
                                  solute_change(after) / concentration_allowance});
  return std::max(change / (haste_ * tolerance_),
                  std::sqrt(lag));  // the lag grows as the step squared
}

double StepControl::relative_change(const Trial& trial, const Clock& clock) const {
  const Diagnostics& after = trial.after;
  const double speed = after.rms_speed + pull_ + negligible * length_ / box_diffusion_time_;
  return std::max({after.velocity_change / speed, disturbance_growth(trial),
                   temperature_change(after, clock), after.fraction_change, solute_change(after)});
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
  const double solute = solute_change(trial.after);
  const double field_steps =
      (trial.step.dt < settling_step_ ? steps_ahead : settling_steps) + trial.report.steps_behind;
  return field_steps * relative_change(trial, clock) < steady_share &&
         steps_ahead * (heat - heat_rounding) <= steady_share * clock.heat_exchanged &&
         solute * solute_diffusion_time_ / trial.step.dt < steady_share;
}

double StepControl::next_step(const Trial& trial, const Clock& clock, double planned) const {
  const double dt = trial.step.dt;
  const double ideal = dt / std::max(strain(trial, clock), vanishing);
  double next =
      planned * std::clamp(std::pow(ideal / planned, step_response), 0.5, most_step_growth);
  if (trial.step.second_order && !allows_second_order(trial, clock)) {
    next = std::min(next, std::max(dt / change_strain(trial, clock), dt / rejected_above));
  }
  const double frozen = trial.after.solid_fraction - trial.before.solid_fraction;
  if (!until_solid_ || frozen <= 0) return next;
  return std::min(next, std::max(dt * (1 - trial.after.solid_fraction) / frozen / 2,
                                 last_step_share * trial.end));
}

double StepControl::next_corner(double time) const {
  const auto corner =
      std::upper_bound(corners_.begin(), corners_.end(), time * (1 + time_rounding));
  if (corner == corners_.end()) return never;
  return *corner;
}

double box_diffusion_time(const Model& model, const Domain& box) {
  return std::pow(box.longest_side(), 2) / model.material.thermal_diffusivity;
}

}  // namespace ingot
