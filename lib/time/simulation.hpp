#pragma once

#include "observe/freezing_lag.hpp"
#include "observe/freezing_record.hpp"
#include "petsc/options.hpp"
#include "scheme/stepper.hpp"
#include "time/bounds.hpp"
#include "time/regions.hpp"
#include "time/step_control.hpp"

namespace ingot {

/// What a run takes over from an earlier one, besides its state.
struct Inheritance {
  double time = 0;
  std::optional<double> pouring_temperature{};
  bool has_record = false;  ///< whether Simulation::record() has been filled in
};

/// A case in time. It knows no files. Every call that changes it is collective.
class Simulation {
 public:
  Simulation(MPI_Comm comm, const Case& input);

  /// Takes one step, which ends at `target` at the latest. An automatic step that fails or changes
  /// too much is redone smaller, and a fixed one that fails is taken in parts, one for each call.
  /// A numerical Error leaves the last good state.
  void step(double target);

  [[nodiscard]] bool finished() const;

  /// Makes what state() holds the state at time zero.
  void begin(const Inheritance& inherited = {});

  /// Relative to the nominal solute content; the largest of any solute.
  [[nodiscard]] double solute_error() const;
  /// Relative to the latent heat of the casting plus the heat that has crossed its walls.
  [[nodiscard]] double energy_error() const;
  /// Relative to the mass of the casting when it is liquid.
  [[nodiscard]] double mass_error() const;
  [[nodiscard]] double segregation_index(std::size_t solute = 0) const;

  /// All fields of a checkpoint. After changing them, call restore().
  [[nodiscard]] NamedFields fields(bool with_trend);
  void restore(const Clock& clock);
  /// Takes what the cells now hold for what they should, after their volumes have changed.
  void reopen_budgets();

  /// In pascals, less the hydrostatic pressure of the initial melt. Return it before the next step.
  [[nodiscard]] Loan<Field> pressure();

  /// Collective. Null unless cells exchange mass. It holds until the next step.
  [[nodiscard]] const Field* porosity();

  /// This rank's; none unless cells exchange mass.
  [[nodiscard]] std::span<const Opening> openings() const { return stepper_.openings(); }
  [[nodiscard]] const Feeding* feeding() const { return stepper_.feeding(); }
  [[nodiscard]] const Eddies* eddies() const { return stepper_.eddies(); }
  [[nodiscard]] const Metric& cells() const { return regions_.cells(); }
  [[nodiscard]] const Case& input() const { return input_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const RegionMap& regions() const { return regions_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] State& state() { return state_; }
  [[nodiscard]] const FreezingRecord& record() const { return record_; }
  [[nodiscard]] FreezingRecord& record() { return record_; }
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }
  [[nodiscard]] const std::vector<double>& wall_flows() const { return clock_.wall_flows; }
  [[nodiscard]] const Overturning& overturning() const { return overturning_; }
  /// The last step's largest change, as a share of that field's scale.
  [[nodiscard]] double relative_change() const { return relative_change_; }
  [[nodiscard]] bool settles() const { return control_.settles(); }
  /// For how long the case has been as it is now; negative while its tables go on.
  [[nodiscard]] double unchanged_for() const {
    return clock_.time - control_.unchanged_since(clock_);
  }
  [[nodiscard]] Wander wander() const {
    return control_.wander(diagnostics_, clock_.last_step, clock_);
  }
  [[nodiscard]] std::array<SolverCounts, 4> counts() const { return stepper_.counts(); }
  [[nodiscard]] petsc::StageTimes& times() { return times_; }
  [[nodiscard]] std::vector<std::string> unused_options() const { return options_.unused(); }

 private:
  struct SolverOptions : petsc::ScopedOptions {
    explicit SolverOptions(const Case& input);
  };

  void step_automatically(double target);
  void step_as_fixed(double target);
  [[nodiscard]] Step plan(double dt) const;
  Trial attempt(double dt, double target);
  void book_flows(const Trial& trial);
  void settle_grains(Grains& grains, Trial& trial);
  void accept(Trial trial);
  void find_last_freezing();
  [[noreturn]] void give_up(const StepFailure& failure, double dt) const;

  Case input_;
  petsc::QuietErrors quiet_errors_;
  SolverOptions options_;
  Grid grid_;
  RegionMap regions_;
  petsc::StageTimes times_;
  Stepper stepper_;
  State state_;
  State next_;  ///< between steps, the state before the last one
  FreezingRecord record_;
  std::optional<FreezingLag> lag_;
  Diagnoser diagnose_;
  StepControl control_;
  PhysicalBounds bounds_;
  Clock clock_;
  Diagnostics diagnostics_{};
  Overturning overturning_;
  double solid_throughout_ = 0;  ///< when the last point freezes, once every cell is solid
  double relative_change_ = 0;
  bool said_settled_ = false;
  bool said_divided_ = false;
};

}  // namespace ingot
