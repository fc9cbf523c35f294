#pragma once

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
  /// `model` must outlive it.
  Stepper(const Grid& grid, const Model& model, petsc::StageTimes& times);

  /// Must come before advance(), unless `old` is the state that the last advance() wrote.
  void start_from(const State& old);

  /// Writes the state at `time + dt` to `next`. It throws StepFailure, leaving `old` untouched.
  StepReport advance(const State& old, double time, StepSize step, State& next);

  [[nodiscard]] const Metric& cells() const { return work_.cells; }
  /// For use between steps.
  [[nodiscard]] Loan<Field> borrow(const char* name) { return work_.fields.borrow(name); }
  [[nodiscard]] Increments& increments() { return increments_; }
  [[nodiscard]] Buoyancy& buoyancy() { return buoyancy_; }
  /// In the order of equation_names.
  [[nodiscard]] std::array<SolverCounts, 4> counts() const;

 private:
  /// The pressure under which a pass of steps 1 to 3 runs, and how to scale its first guesses.
  struct FlowPass {
    const Field& pressure;
    StepSize momentum, projection;
  };

  [[nodiscard]] bool can_flow(const State& state) const;
  /// How often steps 1 to 3 are taken. If never, this puts `next` at rest.
  int count_flow_passes(const State& old, StepSize step, State& next);
  FlowPass begin_flow_pass(int number, const State& old, StepSize step, const State& next);

  Variant scheme_;
  Workspace work_;
  Increments increments_;
  Buoyancy buoyancy_;
  Momentum momentum_;
  Projection projection_;
  Solute solute_;
  PhaseChange phase_change_;
  Energy energy_;
};

}  // namespace ingot
