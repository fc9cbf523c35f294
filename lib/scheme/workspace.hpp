#pragma once

#include "assembly/flux_correction.hpp"
#include "grid/pool.hpp"
#include "petsc/stage_timer.hpp"
#include "scheme/settings.hpp"
#include "solve/linear_solver.hpp"

namespace ingot {

struct StepSize {
  double dt;
  double growth;  ///< dt over the step that left the Increments; 0 if they are not to be used
  double old_speed = 0;  ///< the root mean square; 0 if no inertia is to be added for it
};

/// What the stages share: the grid, the flow, and storage that they borrow in turn, so that nothing
/// is allocated in a step.
class Workspace {
 public:
  Workspace(const Grid& on, const Model& model, petsc::StageTimes& stage_times)
      : grid(on),
        layout(on.layout()),
        cells(on),
        solvers(on),
        flux(make_face_field(layout)),
        fields(most_fields, [&] { return Field(layout); }),
        faces(needs_faces(model) ? 1 : 0, [&] { return make_face_field(layout); }),
        matrices(1, [&] { return Stencil(layout, Stencil::general); }),
        times_(stage_times),
        narrowest_cell_(on.domain().narrowest_cell()) {
    if (model.numerics.second_order) correction.emplace(on);
  }

  /// Charges the rest of the scope to a stage.
  [[nodiscard]] petsc::StageTimer time(const char* stage) { return {times_, stage}; }

  /// D dt / dx^2 on the narrowest cells.
  [[nodiscard]] double diffusion_number(double diffusivity, double dt) const {
    return diffusivity * dt / (narrowest_cell_ * narrowest_cell_);
  }

  const Grid& grid;
  const Layout& layout;
  const Metric cells;
  SolverSpace solvers;
  FaceField flux;  ///< of the latest divergence-free velocity, ghosts included
  std::optional<FluxCorrection> correction;

  Pool<Field> fields;
  Pool<FaceField> faces;
  Pool<Stencil> matrices;

 private:
  /// A repeated pass of the energy equation borrows the most.
  static constexpr std::size_t most_fields = 5;

  static bool needs_faces(const Model& model) {
    return model.numerics.second_order || model.material.conductivity.varies() ||
           model.material.solute_diffusivity > 0;
  }

  petsc::StageTimes& times_;
  double narrowest_cell_;
};

}  // namespace ingot
