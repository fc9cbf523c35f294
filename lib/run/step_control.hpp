#pragma once

#include <limits>

#include "input/case.hpp"
#include "scheme/diagnostics.hpp"

namespace ingot {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// Chooses automatic steps from the change that the last one made.
class StepControl {
 public:
  /// A step that changes more than this, relative to its allowance, is redone.
  static constexpr double rejected_above = 4;

  explicit StepControl(const Case& input);

  [[nodiscard]] double first_step() const;

  /// The largest change of the step `dt` that ended at `time`, over what the tolerance allows.
  [[nodiscard]] double strain(const Diagnostics& after, double time, double dt) const;

  /// The next step to plan, when `planned` was, and `taken` (no longer) had this strain.
  [[nodiscard]] static double next_step(double planned, double taken, double strain);

  /// The first instant after `time` at which a wall's table has a corner; infinity if none.
  [[nodiscard]] double next_corner(double time) const;

 private:
  double tolerance_;
  double length_;
  double temperature_floor_;
  double nominal_concentration_;
  double start_temperature_;
  double cell_diffusion_time_;
  double lagging_drag_;  ///< of half-solid mush if the pressure lags there, else 0
  std::vector<double> corners_;
};

/// `planned`, shortened as needed to reach `target` exactly and without a sliver of a step.
double step_toward(double time, double target, double planned, bool fixed);

/// The first multiple of `interval` after `time`; infinity without an interval.
double next_multiple(double time, std::optional<double> interval);

}  // namespace ingot
