#pragma once

#include "grid/metric.hpp"
#include "observe/hot_tearing.hpp"
#include "observe/thermal_gradient.hpp"
#include "scheme/mass/pull.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// The conditions under which each cell froze. A value is NaN until its event, and a cell that
/// remelts and freezes again keeps the latest.
class FreezingRecord {
 public:
  static constexpr double start_fraction = freezing_start_fraction;
  /// The liquid fraction at which the mushy-zone Rayleigh number is taken.
  static constexpr double rayleigh_fraction = 0.8;

  /// The gradient is taken as a cell cools through `isotherm`. The cooling rate is the mean over a
  /// window around it, as the rate of one step swings whenever a cell nearby finishes freezing.
  /// In a metal that freezes at one temperature, the default isotherm stands for the front itself.
  FreezingRecord(const RegionMap& regions, const Model& model, double isotherm);

  /// Forgets everything.
  void start_from(const State& initial);
  /// Forgets the ends of freezing in cells that `state` has not yet brought there.
  void keep_to(const State& state);

  /// Notes what happened in the step from `old`, at `time`, to `next`.
  void update(const State& old, const State& next, double time, double dt);

  [[nodiscard]] NamedFields fields();
  /// From 0 to 1: the share of the latent heat that lay within `depth` of the end of freezing, as
  /// that passed a cell.
  [[nodiscard]] double sharpness(Index n, double depth) const;
  [[nodiscard]] const ThermalGradient& gradient() const { return gradient_; }
  [[nodiscard]] double isotherm() const { return isotherm_; }

  Field start_time;  ///< when the liquid fraction fell through start_fraction
  Field solidification_time;
  Field thermal_gradient;
  Field cooling_rate;
  Field eutectic_fraction;
  Field rayleigh;
  HotTearing hot_tearing;

 private:
  void follow_pull(const State& old, const State& next, double time, double dt);
  void note_phase_change(const State& old, const State& next, const Triple& cell, double time,
                         double dt);
  void note_sharp_front(const State& old, const State& next, const Triple& cell, double dt);
  void note_cooling(const State& old, const State& next, const Triple& cell, double time,
                    double dt);
  [[nodiscard]] double front_crossing(const State& old, const State& next,
                                      const Triple& cell) const;
  [[nodiscard]] double rayleigh_number(const State& state, const Triple& cell) const;

  const RegionMap& regions_;
  const Grid& grid_;
  ThermalGradient gradient_;
  const Material& material_;
  const Closure& closure_;
  Pull pull_;
  double gravity_;
  double isotherm_;
  double half_window_;
  bool at_front_;  ///< whether gradient and cooling rate are those of a sharp front
  Field window_entry_time_;
};

/// A tenth of the freezing range above its end, as is usual for the Niyama criterion; 1 K under the
/// melting point for a metal that freezes at one temperature.
double default_freezing_isotherm(const Closure& closure);

}  // namespace ingot
