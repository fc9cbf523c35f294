#pragma once

#include "scheme/flow/viscosity.hpp"

namespace ingot {

/// Steps 2 and 3: solves div(w grad phi) = div u*, then u = u* - w grad phi and p += phi / dt,
/// where w is the mobility of each face.
///
/// That alone corrects the pressure only against inertia and drag, so it would lag by nu dt / dx^2
/// steps. The rotational form adds the viscous part, p -= nu div u*.
class Projection {
 public:
  Projection(Workspace& work, const Model& model, const Viscosity& viscosity);

  /// This rank's sums by volume.
  struct Outcome {
    double squared_correction;
    double squared_departure;  ///< of the new velocity from the lagged one
  };

  /// Step 2: finds phi from the u* in `next`, and adds it to `pressure`, which may be that of
  /// `next`.
  void solve_pressure(const Step& step, const Field& pressure, const FaceField& mobility,
                      Field& phi, State& next);

  /// Step 3: turns u* into a divergence-free velocity.
  Outcome correct_velocity(const FaceField& mobility, const Field& phi, State& next);

  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void assemble(const FaceField& mobility, Stencil& matrix) const;
  void find_convergence(const FaceField& velocity, Field& convergence) const;
  void weigh_by_viscosity(Field& convergence) const;

  Workspace& work_;
  bool constant_mobility_;  ///< the preconditioner is then built only once
  double viscosity_;        ///< of the rotational form
  const Field& fluidity_;   ///< see Viscosity; empty if it is constant
  bool solved_ = false;
  LinearSolver solver_;
};

}  // namespace ingot
