#pragma once

#include "assembly/flux_correction.hpp"
#include "grid/pool.hpp"
#include "petsc/stage_timer.hpp"
#include "scheme/settings.hpp"
#include "scheme/step.hpp"
#include "solve/linear_solver.hpp"

namespace ingot {

/// What the stages share: the grid, the flow, and storage that they borrow in turn, so that nothing
/// is allocated in a step.
class Workspace {
 public:
  Workspace(const Grid& on, const Model& model, petsc::StageTimes& stage_times)
      : grid(on),
        layout(on.layout()),
        cells(on),
        flux(make_face_field(layout)),
        fields(most_fields, [&] { return Field(layout); }),
        faces(needs_faces(model) ? 1 : 0, [&] { return make_face_field(layout); }),
        matrices(1, [&] { return Stencil(layout, Stencil::general); }),
        solvers(on, fields),
        times_(stage_times),
        narrowest_cell_(on.domain().narrowest_cell()) {
    wet_rows.reserve(layout.rows().size());
    if (model.numerics.second_order) correction.emplace(on);
  }

  /// Charges the rest of the scope to a stage.
  [[nodiscard]] petsc::StageTimer time(const char* stage) { return {times_, stage}; }

  /// The rows that a solver needs of an equation in which solid takes no part.
  [[nodiscard]] Rows rows_for(const LinearSolver& solver, const MatrixTraits& traits) const {
    return any_solid && solver.takes_parts(traits) ? wet_rows : layout.rows();
  }

  [[nodiscard]] double narrowest_cell() const { return narrowest_cell_; }

  /// D dt / dx^2 on the narrowest cells.
  [[nodiscard]] double diffusion_number(double diffusivity, double dt) const {
    return diffusivity * dt / (narrowest_cell_ * narrowest_cell_);
  }

  const Grid& grid;
  const Layout& layout;
  const Metric cells;
  FaceField flux;  ///< of the velocity that carries: the lagged one until step 3, then the new
  std::vector<Row> wet_rows;  ///< of each row, the piece that holds all its lagged liquid
  bool any_solid = false;     ///< on this rank
  std::optional<FluxCorrection> correction;

  Pool<Field> fields;
  Pool<FaceField> faces;
  Pool<Stencil> matrices;
  SolverSpace solvers;

 private:
  /// The pressure borrows two besides those of its solver; the others less in all.
  static constexpr std::size_t most_fields = 2 + SolverSpace::most_fields;

  static bool needs_faces(const Model& model) {
    return model.numerics.second_order || model.material.conductivity.varies() ||
           model.material.solute_diffusivity > 0;
  }

  petsc::StageTimes& times_;
  double narrowest_cell_;
};

}  // namespace ingot
