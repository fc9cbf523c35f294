#pragma once

#include "scheme/flow/leak.hpp"
#include "scheme/flow/momentum.hpp"
#include "scheme/flow/projection.hpp"
#include "scheme/flow/swirl.hpp"
#include "scheme/grains/grains.hpp"
#include "scheme/heat/energy.hpp"
#include "scheme/mass/carried.hpp"
#include "scheme/solute/solute.hpp"
#include "scheme/sources/sources.hpp"

namespace ingot {

/// What a step has learnt besides the new state; the same on all ranks.
struct StepReport {
  WallFlows wall_flows{};  ///< inward at the end: watts, for each metre of depth if planar
  std::span<const double> part_flows{};  ///< see Energy; it holds until the next step
  // Root mean squares.
  double velocity_correction = 0;   ///< what solving velocity and pressure apart has cost
  Leak leak{};                      ///< found only for automatic steps of a scheme that has one
  double velocity_surprise = 0;     ///< from the lagged velocity
  double feeding_speed = 0;         ///< a generous estimate for the flow that shrinkage draws
  double temperature_surprise = 0;  ///< from the prediction
  Composition concentration_surprise{};

  Carried carried{};  ///< at the end
  Sources::Outcome sources{};
  int heat_passes = 0;
  double steps_behind = 0;    ///< see Momentum
  Overturning overturning{};  ///< of the lagged state
};

/// The eight steps of the decoupled scheme.
class Stepper {
 public:
  /// `model` must outlive it.
  Stepper(const RegionMap& regions, const Model& model, petsc::StageTimes& times);

  /// `next` arrives holding the state before `old`, unless the step has no growth, and leaves with
  /// the state after it. This throws StepFailure, leaving `old` untouched.
  StepReport advance(const Step& step, const State& old, State& next);

  /// For use between steps.
  [[nodiscard]] Loan<Field> borrow(const char* name) { return work_.fields.borrow(name); }
  [[nodiscard]] const Moulds& moulds() const { return phase_change_.moulds(); }
  /// Null unless there are any.
  [[nodiscard]] Grains* grains() { return grains_ ? &*grains_ : nullptr; }
  /// Null unless cells exchange mass.
  [[nodiscard]] Voids* voids() { return work_.feeding ? &work_.feeding->voids() : nullptr; }
  [[nodiscard]] std::span<const Opening> openings() const {
    return work_.feeding ? work_.feeding->voids().openings() : std::span<const Opening>();
  }
  [[nodiscard]] const Feeding* feeding() const { return work_.feeding ? &*work_.feeding : nullptr; }
  /// Those of the last step; null unless they are modelled.
  [[nodiscard]] const Eddies* eddies() const { return work_.eddies ? &*work_.eddies : nullptr; }
  /// See Energy.
  [[nodiscard]] const Outlets* outlets() const { return energy_.outlets(); }
  [[nodiscard]] Buoyancy& buoyancy() { return buoyancy_; }
  /// In the order of equation_names.
  [[nodiscard]] std::array<SolverCounts, 4> counts() const;

 private:
  /// What the stages have summed over this rank's cells, for one reduction.
  struct Sums {
    Projection::Outcome flow;
    Leak leak_squares;
    Composition concentration_squares;
    double temperature_squares;
    Carried carried;
    Sources::Outcome sources;
    WallFlows wall_flows;  ///< last, as only those in use are summed
  };

  /// How often steps 1 to 3 are taken. If never, this puts `next` at rest.
  int count_flow_passes(const Step& step, const States& states);
  /// Collective. Whether the pressure of the last pass was far from that which the flow needs.
  [[nodiscard]] bool is_stale(const Step& step, const Projection::Outcome& flow) const;
  /// See squared_leak().
  Leak find_leak(const Step& step, const States& states, const Field& phi);
  Feeding::Inflow carry_with_flow(const Step& step, const State& old, State& next);
  /// See Swirl::transport().
  double turn(const Step& step, const States& states);
  void finish(const Step& step, const State& old, State& next);
  [[nodiscard]] StepReport report(const Step& step, const Sums& own, int heat_passes) const;

  const Model& model_;
  Workspace work_;
  Buoyancy buoyancy_;
  Viscosity viscosity_;
  Momentum momentum_;
  Projection projection_;
  Solute solute_;
  PhaseChange phase_change_;
  Energy energy_;
  std::optional<Grains> grains_;
  std::optional<Sources> sources_;
  std::optional<Swirl> swirl_;
};

}  // namespace ingot
