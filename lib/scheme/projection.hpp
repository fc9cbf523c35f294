#pragma once

#include "scheme/state.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// Steps 2 and 3: solves div(w grad phi) = div u*, then u = u* - w grad phi and p += phi / dt,
/// where w is the mobility of each face.
///
/// That alone corrects the pressure only against inertia and drag, so it would lag by nu dt / dx^2
/// steps. The rotational form adds the viscous part, p -= nu div u*.
class Projection {
 public:
  /// `constant_mobility` lets the matrix and its preconditioner be built only once. A `viscosity`
  /// of zero leaves out the viscous part.
  Projection(Workspace& work, bool constant_mobility, double viscosity);

  /// Turns the u* in `next` into a divergence-free velocity, and leaves its flux in the workspace.
  /// Returns the root mean square of the correction.
  double project(const Field& old_pressure, const FaceField& mobility, StepSize step,
                 Field& increment, State& next);

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void assemble(const FaceField& mobility);
  [[nodiscard]] double find_divergence(const FaceField& velocity);
  double remove_mean(Field& increment, double correction) const;

  Workspace& work_;
  bool constant_mobility_;
  double viscosity_;
  bool assembled_ = false;
  Stencil matrix_;
  LinearSolver solver_;
};

}  // namespace ingot
