#pragma once

#include "alloy/equilibrium.hpp"
#include "scheme/wall_heat.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

struct EnergyResult {
  WallFlows wall_flows;  ///< over all ranks
  bool settled;          ///< whether the passes ended with T near T* everywhere
  Point worst_place;     ///< if not, where it is farthest
};

/// Steps 5 to 8: transports heat to get T*, updates the enthalpy from the fluxes of T*, which
/// conserves it at any tolerance, and finds each cell's equilibrium.
class Energy {
 public:
  Energy(Workspace& work, const Alloy& alloy, const Walls& walls, bool large_step);

  /// `next` must hold the new concentration.
  EnergyResult advance(const State& old, double time, StepSize step, Field& increment, State& next);

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void assemble_conduction(const State& state);
  void correct_fluxes(const State& old, double dt, const Field* last_change);
  void solve_first_pass(const State& old, StepSize step, Field& increment, State& next);
  void find_inflow(Rows rows, const Field& temperature);
  WallFlows update_enthalpy(const State& old, double dt, State& next);
  void refine(const State& old, double time, double dt, bool damped, State& next);
  void solve(const Field& about, const Field& enthalpy_there, const State& old, StepSize step,
             Field& increment);
  [[nodiscard]] bool is_settled(const State& next) const;

  Workspace& work_;
  Alloy alloy_;
  PhaseDiagram diagram_;
  bool large_step_;
  double largest_diffusivity_;
  Stencil conduction_;
  WallHeat walls_;
  Field& capacity_;
  Field& solved_;  ///< T*
  LinearSolver solver_;
};

}  // namespace ingot
