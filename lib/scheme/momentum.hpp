#pragma once

#include "alloy/permeability.hpp"
#include "scheme/buoyancy.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// Step 1: the velocity u* under the old pressure, with convection, viscosity and drag implicit.
class Momentum {
 public:
  Momentum(Workspace& work, const Alloy& alloy, const Walls& walls, Numerics numerics);

  /// Writes u* to `next`, and leaves mobility() for the projection.
  void predict(const State& old, Buoyancy& buoyancy, StepSize step, FaceField& increments,
               State& next);

  /// How far a pressure gradient moves the velocity on each face, relative to free liquid.
  [[nodiscard]] const FaceField& mobility() const { return mobility_; }
  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  void weigh_by_porosity(const State& old, int component);
  void add_buoyancy(const State& old, const Buoyancy& buoyancy, int component, double dt);
  void add_drag_and_pressure(const State& old, int component, double dt);
  void correct(const State& old, int component, const Field& increment, State& next);

  Workspace& work_;
  Numerics numerics_;
  DarcyDrag drag_;
  Point permeability_factor_;
  std::vector<Metric> metrics_;
  std::vector<Stencil> viscosity_;
  FaceField mobility_;
  Field& cell_drag_;
  Field& density_excess_;
  Field& inertia_;
  LinearSolver solver_;
};

}  // namespace ingot
