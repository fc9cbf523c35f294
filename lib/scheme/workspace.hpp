#pragma once

#include "assembly/diffusion.hpp"
#include "assembly/flux_correction.hpp"
#include "solve/linear_solver.hpp"

namespace ingot {

struct StepSize {
  double dt;
  double growth;  ///< dt over the step that left the Increments; 0 if they are not to be used
  double old_speed = 0;  ///< the root mean square; 0 if no inertia is to be added for it
};

/// Storage that the stages use in turn, so that nothing is allocated in a step.
class Workspace {
 public:
  Workspace(const Grid& on, bool second_order)
      : grid(on),
        layout(on.layout()),
        cells(on),
        solvers(on),
        flux(make_face_field(layout)),
        matrix(layout, Stencil::general),
        rhs(layout),
        scratch{Field(layout), Field(layout), Field(layout), Field(layout)},
        narrowest_cell_(on.domain().narrowest_cell()) {
    if (second_order) correction.emplace(on);
  }

  /// Scratch on faces. Only some models need it, so it is made on first use.
  FaceField& faces() {
    if (faces_[0].empty()) faces_ = make_face_field(layout);
    return faces_;
  }

  /// D dt / dx^2 on the narrowest cells.
  [[nodiscard]] double diffusion_number(double diffusivity, double dt) const {
    return diffusivity * dt / (narrowest_cell_ * narrowest_cell_);
  }

  /// Assembles diffusion whose coefficient is `of_fraction` of each cell's liquid fraction.
  template <class Law>
  void assemble_variable_diffusion(const Field& liquid_fraction, Law of_fraction, Stencil& result) {
    Field& in_cells = scratch[2];
    for (Index n = 0; n < layout.padded_cells(); ++n) in_cells[n] = of_fraction(liquid_fraction[n]);
    harmonic_face_mean(layout, cells, in_cells, faces());
    assemble_diffusion(layout, cells, faces(), result);
  }

  const Grid& grid;
  const Layout& layout;
  const Metric cells;
  SolverSpace solvers;
  FaceField flux;  ///< of the latest divergence-free velocity, ghosts included

  // None of these carries anything from one stage to the next.
  Stencil matrix;
  Field rhs;
  std::array<Field, 4> scratch;
  std::optional<FluxCorrection> correction;

 private:
  double narrowest_cell_;
  FaceField faces_;
};

}  // namespace ingot
