#pragma once

namespace ingot {

/// One step in time. At second order it is the backward-difference formula
///   y' = y + (1 - share) (predicted - y) + share dt f(y'),
/// where `predicted` carries the last step's change on in a straight line. That is implicit Euler
/// from a shifted start, and at first order, where the share is 1, it is just that.
struct Step {
  double time;  ///< at its start
  double dt;
  double growth = 0;  ///< dt over the last step; 0 if the state before that is not to be used
  bool second_order = false;
  bool automatic = false;   ///< whether its length is chosen by the tolerance
  double age = 0;           ///< at its start: the time since the mould was filled
  bool settles = false;     ///< whether it is a mere iteration toward the steady state of a pull
  double feeding_time = 0;  ///< see Clock
  double old_speed = 0;     ///< the root mean square; 0 if no inertia is to be added for it
  double old_top_speed = 0;
  double old_temperature_range = 0;
  double old_coldest = 0;    ///< the lowest temperature, of metal or mould
  double settled_share = 0;  ///< of the temperature range: how near T* the passes must bring T
  bool has_solid = false;
  double eddies = 0;  ///< from 0 to 1; see StepControl::eddies()
  bool flows = true;  ///< false if the melt is solid, or at rest without gravity

  [[nodiscard]] double implicit_share() const {
    return second_order ? (1 + growth) / (1 + 2 * growth) : 1;
  }
  [[nodiscard]] double implicit_dt() const { return implicit_share() * dt; }

  /// The mean over this step of a rate that is `at_end`, and whose mean was `last_mean` in the one
  /// before.
  [[nodiscard]] double mean_rate(double at_end, double last_mean) const {
    return last_mean + implicit_share() * (at_end - last_mean);
  }
};

}  // namespace ingot
