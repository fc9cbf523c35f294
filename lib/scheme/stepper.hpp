#pragma once

#include "petsc/stage_timer.hpp"
#include "scheme/energy.hpp"
#include "scheme/momentum.hpp"
#include "scheme/projection.hpp"
#include "scheme/solute.hpp"

namespace ingot {

inline constexpr std::array<const char*, 4> equation_names = {"momentum", "pressure", "solute",
                                                              "energy"};

/// What a step has learnt besides the new state; the same on all ranks.
struct StepReport {
  EnergyResult energy{};
  double velocity_correction = 0;  ///< its rms: what solving velocity and pressure apart has cost
  double steps_behind = 0;         ///< see Momentum
  Overturning overturning{};       ///< of the old state
};

/// The eight steps of the decoupled scheme.
class Stepper {
 public:
  Stepper(const Grid& grid, const Model& model, petsc::StageTimes& times);

  /// Must come before advance(), unless `old` is the state that the last advance() wrote.
  void start_from(const State& old);

  /// Writes the state at `time + dt` to `next`. It throws StepFailure, leaving `old` untouched.
  StepReport advance(const State& old, double time, StepSize step, State& next);

  [[nodiscard]] const Metric& cells() const { return work_.cells; }
  [[nodiscard]] Increments& increments() { return increments_; }
  [[nodiscard]] Buoyancy& buoyancy() { return buoyancy_; }
  /// In the order of equation_names.
  [[nodiscard]] std::array<SolverCounts, 4> counts() const;

 private:
  [[nodiscard]] bool can_flow(const State& state) const;
  /// Steps 1 to 3. Returns the root mean square of the last projection's correction.
  double move(const State& old, StepSize step, State& next);
  void hold_still(const State& old, State& next);

  Alloy alloy_;
  petsc::StageTimes& times_;
  Workspace work_;
  Increments increments_;
  Buoyancy buoyancy_;
  Momentum momentum_;
  Projection projection_;
  Solute solute_;
  Energy energy_;
};

}  // namespace ingot
