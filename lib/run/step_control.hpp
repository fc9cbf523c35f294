#pragma once

#include <limits>

#include "input/case.hpp"
#include "observe/diagnostics.hpp"
#include "run/clock.hpp"
#include "scheme/stepper.hpp"

namespace ingot {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// Times that differ by less than this share are the same instant.
inline constexpr double time_rounding = 1e-9;

/// A step that has been computed, and may yet be refused.
struct Trial {
  double dt, end;
  StepReport report;
  Diagnostics before, after;
};

/// Chooses automatic steps from the change that the last one made.
class StepControl {
 public:
  /// A step that changes more than this, relative to its allowance, is redone.
  static constexpr double rejected_above = 4;

  explicit StepControl(const Case& input);

  [[nodiscard]] double first_step() const;
  [[nodiscard]] double longest_step(double time) const;

  /// The largest change of a step, over what the tolerance allows.
  [[nodiscard]] double strain(const Trial& trial, const Clock& clock) const;

  /// The largest change of a step as a share of each field's own scale.
  [[nodiscard]] double relative_change(const Trial& trial, const Clock& clock) const;

  /// Whether going on at the pace of this step would change nothing that matters.
  [[nodiscard]] bool is_steady(const Trial& trial, const Clock& clock) const;

  /// The next step to plan, when `planned` was, and `taken` (no longer) had this strain.
  [[nodiscard]] static double next_step(double planned, double taken, double strain);

  /// The first instant after `time` at which a wall's table has a corner; infinity if none.
  [[nodiscard]] double next_corner(double time) const;

 private:
  [[nodiscard]] double temperature_range(const Diagnostics& now, const Clock& clock) const;
  [[nodiscard]] double segregation(const Diagnostics& now) const;
  [[nodiscard]] double disturbance_growth(const Trial& trial) const;

  double tolerance_;
  double length_;
  double temperature_floor_;
  double nominal_concentration_;
  double cell_diffusion_time_;
  double box_diffusion_time_;     ///< of heat
  double solute_diffusion_time_;  ///< of the box; 0 if solute does not diffuse
  double lagging_drag_;           ///< of half-solid mush if the pressure lags there, else 0
  double max_step_;
  double settling_step_;
  std::vector<double> corners_;
};

/// The time that heat takes to diffuse along the longest side of the box.
double box_diffusion_time(const Case& input);

/// `planned`, shortened as needed to reach `target` exactly and without a sliver of a step.
double step_toward(double time, double target, double planned, bool fixed);

/// The first multiple of `interval` after `time`; infinity without an interval.
double next_multiple(double time, std::optional<double> interval);

}  // namespace ingot
