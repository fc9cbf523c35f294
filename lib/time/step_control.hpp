#pragma once

#include "input/case.hpp"
#include "observe/diagnostics.hpp"
#include "scheme/stepper.hpp"
#include "time/clock.hpp"
#include "time/landing.hpp"

namespace ingot {

/// A step that has been computed, and may yet be refused.
struct Trial {
  Step step;
  double end;
  StepReport report;
  Diagnostics before, after;
};

/// Chooses automatic steps and their order, from how the last one went.
class StepControl {
 public:
  /// A step with more strain than this is redone.
  static constexpr double rejected_above = 4;

  StepControl(const Case& input, const Domain& casting);

  [[nodiscard]] double first_step() const;
  /// See Step.
  [[nodiscard]] double settled_share() const;
  [[nodiscard]] double longest_step(double time) const;

  /// From 0 to 1: how far the melt of a freezing casting is in eddies, whose phase no step could
  /// predict and whose errors mix away. Upwind convection damps them, and has 0.
  [[nodiscard]] double eddies(const Diagnostics& now) const;

  /// The length of a step, over what the tolerance would have allowed.
  [[nodiscard]] double strain(const Trial& trial, const Clock& clock) const;

  /// Whether this step ran smoothly enough for the next to be of second order.
  [[nodiscard]] bool allows_second_order(const Trial& trial, const Clock& clock) const;

  /// The largest change of a step as a share of each field's own scale.
  [[nodiscard]] double relative_change(const Trial& trial, const Clock& clock) const;

  /// Whether going on at the pace of this step would change nothing that matters.
  [[nodiscard]] bool is_steady(const Trial& trial, const Clock& clock) const;

  /// The next step to plan, when `planned` was, and the trial took no longer.
  [[nodiscard]] double next_step(const Trial& trial, const Clock& clock, double planned) const;

  /// The first instant after `time` at which a wall's table has a corner; infinity if none.
  [[nodiscard]] double next_corner(double time) const;

 private:
  [[nodiscard]] double speed(const Trial& trial) const;
  [[nodiscard]] double feedback_strain(const Trial& trial) const;
  [[nodiscard]] double change_strain(const Trial& trial, const Clock& clock) const;
  [[nodiscard]] double error_strain(const Trial& trial, const Clock& clock) const;
  [[nodiscard]] double temperature_range(const Diagnostics& now, const Clock& clock) const;
  [[nodiscard]] double temperature_change(const Diagnostics& now, const Clock& clock) const;
  [[nodiscard]] double of_segregation(const Composition& amounts, const Diagnostics& now) const;
  [[nodiscard]] double solute_change(const Diagnostics& now) const;
  [[nodiscard]] double disturbance_growth(const Trial& trial) const;

  bool automatic_;
  bool until_solid_;
  double latent_;
  double cell_;
  double tolerance_;
  double length_;
  std::vector<SoluteData> solutes_;
  double cell_diffusion_time_;
  double box_diffusion_time_;  ///< of heat, across the casting
  double feeding_reach_;
  double pull_;
  double slowest_diffusion_time_;  ///< the same across the box, in the slowest material
  double solute_diffusion_time_;   ///< of the box; 0 if solute does not diffuse
  double lagging_drag_;            ///< of half-solid mush if the pressure lags there, else 0
  double viscosity_;
  bool keeps_eddies_;
  double haste_ = 1;
  double max_step_;
  double settling_step_;
  std::vector<double> corners_;
};

/// The time that heat takes to diffuse along the longest side of a box of the metal.
double box_diffusion_time(const Model& model, const Domain& box);

}  // namespace ingot
