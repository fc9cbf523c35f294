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
  void predict(const State& old, const Field& pressure, Buoyancy& buoyancy, StepSize step,
               FaceField& increments, State& next);

  /// How far a pressure gradient moves the velocity on each face, relative to free liquid.
  [[nodiscard]] const FaceField& mobility() const { return mobility_; }
  /// Whether viscosity crosses much of the box in a step.
  [[nodiscard]] bool is_viscous(double dt) const;
  /// How far added inertia leaves the velocity behind, in multiples of its change in the step.
  [[nodiscard]] double steps_behind(StepSize step, double time) const;
  [[nodiscard]] const LinearSolver& solver() const { return solver_; }

 private:
  /// The part of one component's system that is being built.
  struct Part {
    Rows rows;
    int component;
  };
  [[nodiscard]] double relaxation(StepSize step) const;
  void start_rows(Part part, const State& old);
  void weigh_by_porosity(Part part, const State& old);
  void add_buoyancy(Part part, const State& old, const Buoyancy& buoyancy, double dt);
  void add_drag_and_pressure(Part part, const State& old, const Field& pressure_field,
                             StepSize step, Field& guess);
  void apply_increment(const State& old, int component, const Field& increment, State& next);

  Workspace& work_;
  Numerics numerics_;
  DarcyDrag drag_;
  double kinematic_viscosity_;
  double thermal_diffusivity_;
  double solute_diffusivity_;
  double smoothest_mode_;  ///< its wavenumber squared
  double wall_friction_;   ///< 1/s
  Point permeability_factor_;
  std::vector<Metric> metrics_;
  std::vector<Stencil> viscosity_;
  FaceField mobility_;  ///< holds the inertia of rows that are still being built
  std::vector<double> row_scale_;
  LinearSolver solver_;
};

}  // namespace ingot
