#pragma once

#include "time/landing.hpp"
#include "time/step_limits.hpp"

namespace ingot {

struct StepPlan {
  double dt;
  std::string limit;  ///< the name of what keeps it from being longer
};

/// The shares of their scales by which the fields of a pulled casting would change while its metal
/// passes through the box once more.
struct Wander {
  double heat, flow, solute, moulds;
};

/// Chooses automatic steps and their order, from how the last one went.
class StepControl {
 public:
  /// A step with more strain than this is redone.
  static constexpr double rejected_above = 4;

  StepControl(const Case& input, const Domain& casting);

  /// Whether the steps are mere iterations toward the steady state of a pulled casting, whose start
  /// is flushed out. They are of first order.
  [[nodiscard]] bool settles() const { return settles_; }

  [[nodiscard]] StepPlan first_step() const;
  /// See Step.
  [[nodiscard]] double settled_share() const;
  [[nodiscard]] StepPlan longest_step(const Clock& clock) const;

  /// Since when the case has been as it is now: the last corner of a table, or a later resume.
  [[nodiscard]] double unchanged_since(const Clock& clock) const;

  /// From 0 to 1: how far the melt of a freezing casting is in eddies, whose phase no step could
  /// predict and whose errors mix away. Upwind convection damps them, and has 0.
  [[nodiscard]] double eddies(const Diagnostics& now) const;

  [[nodiscard]] Limit tightest(const Trial& trial, const Clock& clock) const;

  /// Whether this step ran smoothly enough for the next to be of second order.
  [[nodiscard]] bool allows_second_order(const Trial& trial, const Clock& clock) const;

  /// The largest change of a step as a share of each field's own scale.
  [[nodiscard]] double relative_change(const Trial& trial, const Clock& clock) const;

  /// Whether going on at the pace of this step would change nothing that matters.
  [[nodiscard]] bool is_steady(const Trial& trial, const Clock& clock) const;

  /// At the pace of a step of `dt` that led to `now`.
  [[nodiscard]] Wander wander(const Diagnostics& now, double dt, const Clock& clock) const;

  /// Whatever lags in a long iteration, such as the h of a gap, can make it overshoot by turns.
  /// This then halves the longest step.
  void watch_swings(const Trial& trial, Clock::Swings& swings) const;
  /// Lagged convection can also lead them in circles around a state that shorter ones reach. This
  /// tries shorter ones, and returns to the long ones if the flow itself is unsteady.
  void watch_stalls(const Trial& trial, Clock& clock) const;

  /// The next step to plan, when `planned` was, and the trial took no longer.
  [[nodiscard]] StepPlan next_step(const Trial& trial, const Clock& clock, double planned) const;
  /// The longest next step, given how far grains have settled in this one; see Settling.
  [[nodiscard]] StepPlan after_settling(const Trial& trial, double settled) const;

  /// The first instant after `time` at which a wall's table has a corner; infinity if none.
  [[nodiscard]] double next_corner(double time) const;

 private:
  [[nodiscard]] bool is_flushed(const Trial& trial, const Clock& clock) const;

  FieldScales scales_;
  StepLimits limits_;
  bool automatic_;
  bool until_solid_;
  bool settles_;
  double cell_;
  double tolerance_;
  double cell_diffusion_time_;
  double flushing_time_;           ///< in which a pull replaces the casting
  double slowest_diffusion_time_;  ///< of heat across the box, in the slowest material
  double solute_diffusion_time_;   ///< of the box; 0 if solute does not diffuse
  double viscosity_;
  bool keeps_eddies_;
  double max_step_;
  double settling_step_, settling_growth_;
  std::vector<double> corners_;
};

}  // namespace ingot
