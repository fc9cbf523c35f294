#pragma once

#include "scheme/state.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// Step 4: dC/dt + div(u C_l) = div(g D grad C_l), with C_l = A_g C at the old liquid fraction.
/// Solving for the change in C_l is the matrix (I/dt + A_con A_g) with its columns divided by A_g.
class Solute {
 public:
  Solute(Workspace& work, const Alloy& alloy);

  /// Writes the new concentration, from the solved fluxes: it is conserved at any tolerance.
  void transport(const State& old, StepSize step, Field& increment, State& next);

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void assemble_liquid_diffusion(const State& old);
  static void find_storage(Rows rows, const State& old, Field& storage);
  void solve(const State& old, StepSize step, const Field* last_change, Field& increment,
             Field& solved);
  void find_inflow(Rows rows, const Field& liquid_concentration);

  Workspace& work_;
  double nominal_;
  double diffusivity_;
  std::unique_ptr<Stencil> diffusion_;
  LinearSolver solver_;
};

}  // namespace ingot
