#pragma once

#include "scheme/phase_change.hpp"
#include "scheme/transported_scalar.hpp"
#include "scheme/wall_heat.hpp"

namespace ingot {

struct EnergyResult {
  WallFlows wall_flows;  ///< into the metal, over all ranks: watts, for each metre of depth in 2D
  bool settled;          ///< whether the passes ended with T near T* everywhere
  Point worst_place;     ///< if not, where it is farthest
};

/// Step 6: transports heat to get T*, and updates the enthalpy from the fluxes of T*.
class Energy {
 public:
  Energy(Workspace& work, const Model& model, PhaseChange& phase_change);

  /// Linearised about the temperature in `next` and the capacity in `pass`.
  void transport(const State& old, double time, StepSize step, Field& increment, HeatPass& pass,
                 State& next);

  /// Whether steps 6 to 8 must be repeated, as some cell had the wrong capacity. If so, `pass` and
  /// `next` are ready for that.
  bool needs_another(const State& old, HeatPass& pass, State& next);

  /// After the last pass. It also brings the ghosts of `next` up to date.
  EnergyResult conclude(const HeatPass& pass, State& next);

  [[nodiscard]] const LinearSolver& solver() const { return scalar_.solver(); }

 private:
  void prepare_terms(const Field& liquid_fraction, const State& old, double time, double dt);
  void solve_first_pass(const State& old, StepSize step, Field& increment, HeatPass& pass,
                        State& next);
  void solve_again(const State& old, double dt, HeatPass& pass, State& next);
  [[nodiscard]] bool is_settled(const Field& solved, const Field& temperature) const;

  Workspace& work_;
  const Material& material_;
  PhaseChange& phase_change_;
  int most_passes_;
  WallHeat walls_;
  TransportedScalar scalar_;
  EnergyResult result_{};
};

}  // namespace ingot
