#pragma once

#include "assembly/flux_correction.hpp"
#include "assembly/linear_solver.hpp"

namespace ingot {

struct StepSize {
  double dt;
  double growth;  ///< dt over the step that left the Increments; 0 if they are not to be used
};

/// Storage that the stages use in turn, so that nothing is allocated in a step.
struct Workspace {
  Workspace(const Grid& on, bool second_order)
      : grid(on),
        layout(on.layout()),
        cells(on),
        solvers(on),
        flux(make_face_field(layout)),
        matrix(layout, Stencil::general),
        faces(make_face_field(layout)),
        rhs(layout),
        scratch{Field(layout), Field(layout), Field(layout)} {
    if (second_order) correction.emplace(on);
  }

  const Grid& grid;
  const Layout& layout;
  const Metric cells;
  SolverSpace solvers;
  FaceField flux;  ///< of the latest divergence-free velocity

  // None of these carries anything from one stage to the next.
  Stencil matrix;
  FaceField faces;
  Field rhs;
  std::array<Field, 3> scratch;
  std::optional<FluxCorrection> correction;
};

}  // namespace ingot
