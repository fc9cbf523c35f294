#pragma once

#include <set>

#include "time/simulation.hpp"

namespace ingot {

/// Notices, as a run goes on, where its answer may mislead although nothing fails.
class Advisor {
 public:
  explicit Advisor(Simulation& simulation);

  /// Collective; call it after every step. Each kind of warning is given once.
  std::vector<std::string> review(std::size_t snapshots);

  /// The same, at the end of the run.
  std::vector<std::string> conclude();

  /// The same, for a run that is given up because it does not settle.
  std::vector<std::string> explain_stall();

 private:
  void watch_rest();
  void watch_front();
  [[nodiscard]] bool is_planar(double gradient, double speed, double thickness) const;
  void watch_false_diffusion(bool finished);
  void watch_leak();
  void watch_beads();
  void watch_last_liquid();
  void watch_feeding(bool finished);
  void watch_stirring(bool finished);
  void watch_preset();
  void watch_snapshots(std::size_t snapshots);
  void watch_options(bool finished);
  void say_once(const std::string& kind, const std::string& text);

  Simulation& simulation_;
  double growth_at_rest_ = 0;  ///< the e-folds that a disturbance would have grown by now
  double checked_fraction_, checked_time_;  ///< the solid fraction at the last look at the front
  int planar_fronts_ = 0;                   ///< checks in a row that found one
  double washed_ = 0;                       ///< false_washing(), summed over time
  double washed_until_;
  double leak_ = 0;      ///< the step squared, summed over the solid fraction gained
  double leaked_until_;  ///< that fraction
  int equations_solved_ = 0;
  std::set<std::string> said_;
  std::vector<std::string> news_;
};

}  // namespace ingot
