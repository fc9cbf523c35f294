#include "run/step_control.hpp"

#include <fmt/format.h>

#include <cmath>

namespace ingot {
namespace {

// The root-mean-square change allowed in a step, in units of the tolerance. Velocity is relative to
// its rms, temperature to its range, and concentration to the rms of C - C0. The last is the
// tightest because the error of the final field was measured to follow it most closely.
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

/// The temperature range counts as at least this share of the latent heat.
constexpr double least_range = 1e-3;

/// A speed under this share of the thermal diffusivity over the box's size may be rounding.
constexpr double rounding_peclet = 1e-10;

/// However long the step, a disturbance grows in it by about the share by which onset is passed.
/// Growth under this share is the drift of a flow that is already there.
constexpr double neutral_growth = 1e-4;

/// A state is steady when no field would change by more than this share of its scale.
constexpr double steady_share = 1e-4;

/// Steps of this many diffusion times are iterations toward that state, and longer ones mostly
/// magnify rounding. They go on growing only as this share of the time, for the sake of slow walls.
constexpr double settling_diffusion_times = 10;
constexpr double settling_growth = 0.01;

/// Among such iterations time means little, so the pace is carried on for this many of them.
constexpr double settling_steps = 5;

}  // namespace

StepControl::StepControl(const Case& input)
    : tolerance_(input.time.tolerance),
      length_(input.domain.longest_side()),
      temperature_floor_(least_range * input.model.material.heat.latent()),
      nominal_concentration_(input.model.material.nominal_concentration),
      cell_diffusion_time_(std::pow(input.domain.narrowest_cell(), 2) /
                           input.model.material.thermal_diffusivity),
      box_diffusion_time_(box_diffusion_time(input)),
      solute_diffusion_time_(nominal_concentration_ > 0 &&
                                     input.model.material.solute_diffusivity > 0
                                 ? length_ * length_ / input.model.material.solute_diffusivity
                                 : 0),
      lagging_drag_(input.model.gravity == Point{}
                        ? 0
                        : (1 - input.model.numerics.scheme.weighted_mobility) *
                              input.model.material.drag(0.5)),
      max_step_(input.time.max_step.value_or(never)),
      settling_step_(input.time.until_steady ? settling_diffusion_times * box_diffusion_time_
                                             : never),
      corners_(table_times(input.model.walls)) {}

double StepControl::first_step() const { return tolerance_ * cell_diffusion_time_; }

double StepControl::longest_step(double time) const {
  return std::min(max_step_, std::max(settling_step_, settling_growth * time));
}

double StepControl::temperature_range(const Diagnostics& now, const Clock& clock) const {
  return std::max(now.temperature_max, clock.initial_temperatures[1]) -
         std::min(now.temperature_min, clock.initial_temperatures[0]) + temperature_floor_;
}

double StepControl::segregation(const Diagnostics& now) const {
  return now.rms_excess + negligible * nominal_concentration_ + vanishing;
}

/// The share by which the flow in a top-heavy melt has grown, however slow it still is.
double StepControl::disturbance_growth(const Trial& trial) const {
  const double rounding = rounding_peclet * length_ / box_diffusion_time_;
  const double gain = trial.after.rms_speed - trial.before.rms_speed - rounding;
  const double most = trial.dt * trial.report.overturning.feedback_rate;
  return std::clamp(gain / (trial.after.rms_speed + rounding), 0.0, most);
}

double StepControl::strain(const Trial& trial, const Clock& clock) const {
  const Diagnostics& after = trial.after;
  const double dt = trial.dt;
  const double speed =
      after.rms_speed + negligible * length_ / std::min(trial.end, box_diffusion_time_);
  const double flow =
      std::max({after.velocity_change / velocity_allowance,
                trial.report.velocity_correction / correction_allowance,
                after.velocity_change * trial.report.steps_behind / inertia_allowance}) /
      speed;
  // A disturbance decides when convection sets in long before it is large enough to count as flow.
  const double growth_error = std::max(disturbance_growth(trial) - neutral_growth, 0.0) * dt *
                              trial.report.overturning.feedback_rate;
  const double lag = dt * lagging_drag_ * after.fraction_change / (lag_allowance * tolerance_);
  const double change = std::max(
      {std::min(flow, dt / (least_flow_step * trial.end)),
       std::sqrt(growth_error) / growth_allowance,
       after.temperature_change / (temperature_allowance * temperature_range(after, clock)),
       after.fraction_change / fraction_allowance,
       after.concentration_change / (concentration_allowance * segregation(after))});
  return std::max(change / tolerance_, std::sqrt(lag));  // the lag grows as the step squared
}

double StepControl::relative_change(const Trial& trial, const Clock& clock) const {
  const Diagnostics& after = trial.after;
  const double speed = after.rms_speed + negligible * length_ / box_diffusion_time_;
  return std::max({after.velocity_change / speed, disturbance_growth(trial),
                   after.temperature_change / temperature_range(after, clock),
                   after.fraction_change, after.concentration_change / segregation(after)});
}

// The pace is carried on for as long again as the run has lasted, and at least for the time that
// diffusion takes to cross the box. Heat is also held against what has crossed the walls so far, so
// that cooling does not pass for steady just because it is slow.
bool StepControl::is_steady(const Trial& trial, const Clock& clock) const {
  if (trial.end - trial.dt < corners_.back() * (1 - time_rounding)) return false;
  const double steps_ahead = std::max(trial.end, box_diffusion_time_) / trial.dt;
  const double heat = std::abs(trial.after.mean_enthalpy - trial.before.mean_enthalpy);
  const double heat_rounding = 1e-14 * std::abs(trial.after.mean_enthalpy);
  const double solute = trial.after.concentration_change / segregation(trial.after);
  const double field_steps =
      (trial.dt < settling_step_ ? steps_ahead : settling_steps) + trial.report.steps_behind;
  return field_steps * relative_change(trial, clock) < steady_share &&
         steps_ahead * (heat - heat_rounding) <= steady_share * clock.heat_exchanged &&
         solute * solute_diffusion_time_ / trial.dt < steady_share;
}

double StepControl::next_step(double planned, double taken, double strain) {
  const double ideal = taken / std::max(strain, 1e-30);
  const double factor = std::clamp(std::pow(ideal / planned, 0.3), 0.5, 1.2);
  return planned * factor;
}

double StepControl::next_corner(double time) const {
  const auto corner =
      std::upper_bound(corners_.begin(), corners_.end(), time * (1 + time_rounding));
  if (corner == corners_.end()) return never;
  return *corner;
}

double box_diffusion_time(const Case& input) {
  return std::pow(input.domain.longest_side(), 2) / input.model.material.thermal_diffusivity;
}

double step_toward(double time, double target, double planned, bool fixed) {
  const double left = target - time;
  if (left <= planned * (1 + 1e-5)) return left;
  return fixed || left > 3 * planned ? planned : left / std::ceil(left / planned);
}

double next_multiple(double time, std::optional<double> interval) {
  if (!interval) return never;
  // Rounded to 15 digits, so that three times 0.1 s is 0.3 s.
  return std::stod(fmt::format("{:.15g}", (std::floor(time / *interval + 1e-7) + 1) * *interval));
}

}  // namespace ingot
