#pragma once

#include <array>
#include <string>
#include <vector>

#include "scheme/mass/carried.hpp"

namespace ingot {

/// Everything but fields that a simulation needs to go on.
struct Clock {
  double time = 0;
  double earlier_time = 0;  ///< that of the runs from whose snapshots this one began
  double changed_at = 0;    ///< when it last resumed with other physics
  long steps = 0;
  long rejected_steps = 0;
  double last_step = 0;
  double planned_step = 0;
  std::string last_limit{}, planned_limit = "start";  ///< what kept each from being longer
  double feeding_speed = 0;                           ///< of the last step; see StepReport
  /// In which cells make up what they lack: the last long step, less half of the time since. So a
  /// short step never has to feed what a long one left.
  double feeding_time = 0;
  bool has_trend = false;      ///< whether the state before the last step is known
  long first_order_until = 0;  ///< steps up to this number are taken at first order
  long second_order_steps = 0;
  double divided_until = 0;  ///< the end of the last fixed step that had to be divided
  /// Of a search for a steady state that swings from step to step; see StepControl::watch_swings().
  struct Swings {
    double last_heat = 0;  ///< the change of the mean enthalpy in the last step
    int in_a_row = 0;
    double longest_step = 0;  ///< 0 until it has swung
  } swings{};
  /// Of one that goes round in circles; see StepControl::watch_stalls().
  struct Stalls {
    /// Sums over the present round of iterations.
    struct Round {
      int steps = 0;
      double time = 0;
      double unrest = 0;               ///< of the Wander of heat or flow, times the step
      double heat = 0, heat_path = 0;  ///< of the changes in mean enthalpy, and of their sizes
    } round{};
    double last_unrest = 0;  ///< the mean of the round before; 0 if it is no measure for this one
    int count = 0;
    double longest_step = 0;  ///< 0 for no limit
  } stalls{};
  bool steady = false;  ///< whether the last step found nothing left to change
  std::array<double, 2> initial_temperatures{};  ///< the lowest and the highest
  std::array<double, 2> initial_extremes{};      ///< the same with the moulds
  double reference_temperature = 0;              ///< of buoyancy: the initial mean
  double pouring_temperature = 0;                ///< see heat_openings()
  double initial_enthalpy = 0;                   ///< the mean, in kelvin
  double initial_mould_enthalpy = 0;             ///< see Diagnostics
  std::vector<double> solute_due{};  ///< the mean of C - C0 that each solute should have
  double mass_due = 1;
  double melt_taken = 0;   ///< through the openings, over the mass of the casting when it is liquid
  Carried carried{};       ///< the mean over the last step
  double heat_gained = 0;  ///< through the walls and from sources, as a mean enthalpy
  std::vector<double> wall_flows{};  ///< the means over the last step, in watts; see WallFlows
  std::vector<double> part_flows{};  ///< the same for patches and gaps; see StepReport
  double heat_exchanged = 0;         ///< as heat_gained, but counting every wall's flow as positive
  double source_power = 0;           ///< the mean over the last step, as wall_flows
  double source_heat = 0;            ///< its integral so far
};

}  // namespace ingot
