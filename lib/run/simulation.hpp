#pragma once

#include "petsc/options.hpp"
#include "run/step_control.hpp"
#include "scheme/freezing_record.hpp"
#include "scheme/stepper.hpp"

namespace ingot {

/// Everything but fields that a simulation needs to go on.
struct Clock {
  double time = 0;
  long steps = 0;
  long rejected_steps = 0;
  double last_step = 0;
  double planned_step = 0;
  double initial_enthalpy = 0;  ///< the mean, in kelvin
  double initial_excess = 0;    ///< the mean of C - C0
  double heat_gained = 0;       ///< through the walls, as a mean enthalpy
  double heat_exchanged = 0;    ///< the same, counting every wall's flow as positive
};

/// A case in time. It knows no files. Every call that changes it is collective.
class Simulation {
 public:
  Simulation(MPI_Comm comm, const Case& input);

  /// Takes one step, which ends at `target` at the latest. An automatic step that fails or changes
  /// too much is redone smaller. A numerical Error leaves the last good state.
  void step(double target);

  [[nodiscard]] bool finished() const;

  /// Relative to the nominal solute content.
  [[nodiscard]] double solute_error() const;
  /// Relative to the latent heat of the casting plus the heat that has crossed its walls.
  [[nodiscard]] double energy_error() const;
  [[nodiscard]] double segregation_index() const;

  /// All fields of a checkpoint. After changing them, call restore().
  [[nodiscard]] NamedFields fields();
  void restore(const Clock& clock);

  /// In pascals, less the hydrostatic pressure of the initial melt. The next step overwrites it.
  [[nodiscard]] const Field& pressure();

  [[nodiscard]] const Case& input() const { return input_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] State& state() { return state_; }
  [[nodiscard]] const FreezingRecord& record() const { return record_; }
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }
  [[nodiscard]] const WallFlows& wall_flows() const { return wall_flows_; }
  [[nodiscard]] std::array<SolverCounts, 4> counts() const { return stepper_.counts(); }
  [[nodiscard]] petsc::StageTimes& times() { return times_; }
  [[nodiscard]] std::vector<std::string> unused_options() const { return options_.unused(); }

 private:
  struct Trial {
    EnergyResult energy;
    Diagnostics after;
  };
  struct SolverOptions : petsc::ScopedOptions {
    explicit SolverOptions(const Case& input);
  };

  Trial attempt(double dt, bool again);
  void accept(const Trial& trial, double dt, double end);
  [[noreturn]] void give_up(const StepFailure& failure, double dt) const;

  Case input_;
  petsc::QuietErrors quiet_errors_;
  SolverOptions options_;
  Grid grid_;
  petsc::StageTimes times_;
  Stepper stepper_;
  State state_;
  State next_;
  FreezingRecord record_;
  StepControl control_;
  Clock clock_;
  Diagnostics diagnostics_{};
  WallFlows wall_flows_{};
  bool warned_unsettled_ = false;
};

}  // namespace ingot
