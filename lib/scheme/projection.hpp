#pragma once

#include "scheme/state.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// Steps 2 and 3: solves div(w grad phi) = div u*, then u = u* - w grad phi and p += phi / dt,
/// where w is the mobility of each face.
class Projection {
 public:
  /// `constant_mobility` lets the matrix and its preconditioner be built only once.
  Projection(Workspace& work, bool constant_mobility);

  /// Turns the u* in `next` into a divergence-free velocity, and leaves its flux in the workspace.
  void project(const State& old, const FaceField& mobility, StepSize step, Field& increment,
               State& next);

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void assemble(const FaceField& mobility);
  [[nodiscard]] double find_divergence(const FaceField& velocity);
  void remove_mean(Field& increment) const;

  Workspace& work_;
  bool constant_mobility_;
  bool assembled_ = false;
  Stencil matrix_;
  LinearSolver solver_;
};

}  // namespace ingot
