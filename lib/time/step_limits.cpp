#include "time/step_limits.hpp"

#include <cmath>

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

/// The heat that eddies stir matters beside the latent heat and not just the superheat, so this
/// share of it joins the scale of surprises in temperature.
constexpr double eddy_latent_share = 0.25;

// Changes are limited too, in units of the root of the tolerance, as solid and fronts are left out
// of the surprise. So are the projection's correction, and the growth of a disturbance.
constexpr double temperature_stride = 0.2;
constexpr double fraction_stride = 0.15;
constexpr double correction_stride = 3;
constexpr double growth_stride = 1;

/// The same for the solid that settles after a step, which the flow within it did not see.
constexpr double grain_stride = 0.05;

/// And for the share of an exothermic material that burns in a step of either order.
constexpr double burning_stride = 0.35;

/// A stirred melt keeps its momentum for many turns, so what each long step takes of it adds up.
/// This limits the share of its width that it crosses in one, at either order. A swirl loses none.
constexpr double stirring_stride = 0.4;
/// Nor does a steady flow, so that limit fades once the flow would change by less than this share
/// in as long again.
constexpr double settled_stirring = 0.05;

/// Layers that grow from a wall are too thin to show in a root mean square, and change on the scale
/// of their own age. This limits the step over that age, once they have taken heat that matters.
constexpr double age_stride = 0.2;

// Buoyancy and the carrying velocity are predicted, not solved for. In a step that is long beside
// their feedback, a prediction acts as false inertia and makes a steady flow swing. These limit the
// step times the feedback rate of a top-heavy melt, and the share of the box that the melt crosses.
constexpr double feedback_allowance = 0.4;
constexpr double crossing_allowance = 0.15;

/// Past this many passes of the energy equation, a longer step saves none.
constexpr double heat_pass_allowance = 10;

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

/// That scheme's correction also leaks through mush. This bounds the false segregation that the
/// leak would make in as long again as the run has lasted, as a share of the segregation so far.
constexpr double leak_allowance = 5;

/// Velocity jumps when a face closes, however short the step. So that chasing such a jump cannot
/// shrink the step to nothing, velocity asks for none under this times the tolerance and the time.
constexpr double least_flow_step = 1e-4;

/// So does the concentration where liquid drains, as pockets join and part.
constexpr double least_draining_step = 1e-2;

/// However long the step, a disturbance grows in it by about the share by which onset is passed.
/// Growth under this share is the drift of a flow that is already there.
constexpr double neutral_growth = 1e-4;

// An iteration may change each field by this share of its scale. Further, the lagged terms would no
// longer lead toward the steady state.
constexpr double velocity_leap = 1;
constexpr double temperature_leap = 0.1;
constexpr double fraction_leap = 0.05;
constexpr double concentration_leap = 0.2;

Limit strictest(std::initializer_list<Limit> limits) {
  return *std::ranges::max_element(limits, {}, &Limit::strain);
}

Limit at_most(double strain, const Limit& limit) {
  return {limit.name, std::min(limit.strain, strain)};
}

Limit in_units_of(double unit, const Limit& limit) { return {limit.name, limit.strain / unit}; }

/// The second longest side, as a loop of the flow needs two. The melt need not turn at the end of a
/// periodic axis, so that counts as the longest. A steady state needs no limit.
double stirred_width_of(const Case& input, const Domain& casting) {
  if (!input.model.is_forced() || input.model.swirls || input.time.until_steady) return never;
  Point sides{};
  for (int axis = 0; axis < casting.dim; ++axis) {
    if (casting.cells(axis) > 1)
      sides[axis] = casting.periodic[axis] ? casting.longest_side() : casting.length(axis);
  }
  std::ranges::sort(sides);
  if (sides[1] == 0) return never;
  return sides[1];
}

}  // namespace

double beyond_feeding(double change, const Trial& trial, const Clock& clock) {
  return std::max(change - trial.report.feeding_speed - clock.feeding_speed, 0.0);
}

StepLimits::StepLimits(const Case& input, const Domain& casting, const FieldScales& scales)
    : scales_(scales),
      tolerance_(input.time.tolerance),
      drains_(input.model.feeds() && input.model.pull == 0),
      stirred_width_(stirred_width_of(input, casting)),
      lagging_drag_(input.model.drives_flow()
                        ? (1 - input.model.numerics.scheme.weighted_mobility) *
                              input.model.material.drag(0.5)
                        : 0) {}

Limit StepLimits::of_solute(double strain, double allowed, const Trial& trial) const {
  const double most = allowed * trial.step.dt / (least_draining_step * tolerance_ * trial.end);
  return {"concentration", drains_ ? std::min(strain, most) : strain};
}

Limit StepLimits::of_sources(const Trial& trial) const {
  const double dt = trial.step.dt;
  const double way = std::min(dt * trial.after.rms_speed,
                              trial.end * trial.after.velocity_change / settled_stirring);
  return strictest({{"burning", trial.report.sources.spent / burning_stride},
                    {"stirring", way / (stirring_stride * stirred_width_)}});
}

Limit StepLimits::of_feedback(const Trial& trial) const {
  const double dt = trial.step.dt;
  return strictest(
      {{"overturning", dt * (trial.report.overturning.feedback_rate / feedback_allowance)},
       {"crossing", dt * (trial.after.rms_speed / (crossing_allowance * scales_.length))}});
}

// A surprise grows as the square of the step.
Limit StepLimits::of_error(const Trial& trial, const Clock& clock) const {
  const StepReport& report = trial.report;
  const Diagnostics& after = trial.after;
  const double dt = trial.step.dt;
  const double speed = scales_.speed(after, trial.end);
  const Limit flow =
      strictest({{"velocity", std::sqrt(beyond_feeding(report.velocity_surprise, trial, clock) /
                                        (velocity_surprise * speed))},
                 {"pressure", beyond_feeding(report.velocity_correction, trial, clock) /
                                  (correction_stride * speed)}});
  const double range = scales_.temperature_range(after, clock);
  const double eddy_range = trial.step.eddies * eddy_latent_share * scales_.latent;
  const double taken =
      clock.heat_exchanged + std::abs(trial.before.mould_enthalpy - clock.initial_mould_enthalpy);
  const double grown = taken / (taken + FieldScales::negligible * (range + scales_.latent));
  const Limit by_tolerance =
      strictest({at_most(dt / (least_flow_step * std::sqrt(tolerance_) * trial.end), flow),
                 {"temperature", std::sqrt(report.temperature_surprise /
                                           (temperature_surprise * (range + eddy_range)))},
                 of_solute(std::sqrt(scales_.of_segregation(report.concentration_surprise, after) /
                                     concentration_surprise),
                           std::sqrt(tolerance_), trial),
                 {"cooling", scales_.temperature_change(after, clock) / temperature_stride},
                 {"freezing", after.fraction_change / fraction_stride},
                 {"instability", scales_.disturbance_growth(trial) / growth_stride},
                 of_sources(trial),
                 {"wall_layer", grown * dt / (age_stride * trial.end)}});
  return strictest({in_units_of(std::sqrt(tolerance_), by_tolerance),
                    of_feedback(trial),
                    {"heat_passes", report.heat_passes / heat_pass_allowance}});
}

Limit StepLimits::of_change(const Trial& trial, const Clock& clock) const {
  const StepReport& report = trial.report;
  const Diagnostics& after = trial.after;
  const double dt = trial.step.dt;
  const double speed = scales_.speed(after, trial.end);
  // A step that is shorter by this factor has no added inertia at all.
  const double past_onset = dt * trial.step.old_speed / (Momentum::free_crossings * scales_.length);
  const double velocity_change = beyond_feeding(after.velocity_change, trial, clock);
  // The leak is held against the solute that it moves, and only the rest against the flow.
  const double correction = std::sqrt(
      std::max(std::pow(report.velocity_correction, 2) - std::pow(report.leak.speed, 2), 0.0));
  const Limit flow =
      strictest({{"velocity", velocity_change / velocity_allowance},
                 {"pressure", beyond_feeding(correction, trial, clock) / correction_allowance},
                 at_most(past_onset * tolerance_ * speed,
                         {"inertia", velocity_change * report.steps_behind / inertia_allowance})});
  // A disturbance decides when convection sets in long before it is large enough to count as flow.
  const double growth_error = std::max(scales_.disturbance_growth(trial) - neutral_growth, 0.0) *
                              dt * report.overturning.feedback_rate;
  const Limit by_tolerance = strictest(
      {at_most(dt / (least_flow_step * trial.end), in_units_of(speed, flow)),
       {"instability", std::sqrt(growth_error) / growth_allowance},
       {"cooling", scales_.temperature_change(after, clock) / temperature_allowance},
       {"freezing", after.fraction_change / fraction_allowance},
       of_solute(scales_.solute_change(after) / concentration_allowance, tolerance_, trial)});
  const double lag = dt * lagging_drag_ * after.fraction_change / (lag_allowance * tolerance_);
  const double leak =
      trial.end * scales_.of_segregation(report.leak.drift, after) / (leak_allowance * tolerance_);
  // The lag and the leak both grow as the step squared.
  return strictest(
      {in_units_of(tolerance_, by_tolerance),
       at_most(dt / (least_flow_step * tolerance_ * trial.end), {"leak", std::sqrt(leak)}),
       in_units_of(std::sqrt(tolerance_), of_sources(trial)),
       {"pressure_lag", std::sqrt(lag)}});
}

Limit StepLimits::of_grains(double settled) const {
  return {"grains", settled / (grain_stride * std::sqrt(tolerance_))};
}

Limit StepLimits::of_settling(const Trial& trial, const Clock& clock) const {
  const Diagnostics& after = trial.after;
  const double flow = beyond_feeding(after.velocity_change, trial, clock) *
                      (1 + trial.report.steps_behind) / scales_.speed(after, trial.end);
  return strictest(
      {at_most(trial.step.dt / (least_flow_step * trial.end), {"velocity", flow / velocity_leap}),
       {"cooling", scales_.temperature_change(after, clock) / temperature_leap},
       {"freezing", after.fraction_change / fraction_leap},
       {"concentration", scales_.solute_change(after) / concentration_leap}});
}

}  // namespace ingot
