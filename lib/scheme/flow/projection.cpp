#include "scheme/flow/projection.hpp"

#include <cmath>

#include "assembly/diffusion.hpp"
#include "grid/simd.hpp"
#include "scheme/flow/momentum_terms.hpp"

namespace ingot {
namespace {

/// The problem is all-Neumann, with one free constant for each pocket of liquid. Raising the
/// diagonal by this share fixes them all without finding the pockets, and leaves a divergence far
/// below any solver tolerance.
constexpr double anchoring = 1e-12;

/// A divergence under this share of the largest flux is rounding, and so is any under the second
/// number, in 1/s: that of a melt at rest.
constexpr double flux_rounding = 1e-15;
constexpr double resting_divergence = 1e-20;

/// Where cells have masses, the tolerance is as for this diffusion number times the Courant number.
constexpr double mass_tightening = 30;

}  // namespace

Projection::Projection(Workspace& work, const Model& model, const Viscosity& viscosity)
    : work_(work),
      constant_mobility_(model.numerics.scheme.weighted_mobility == 0),
      viscosity_(model.numerics.scheme.viscous_pressure * model.material.kinematic_viscosity),
      fluidity_(viscosity.fluidity()),
      solver_(work.melt_solvers(), "pressure", true) {}

void Projection::assemble(const FaceField& mobility, Stencil& matrix) const {
  matrix.set_symmetry(Stencil::symmetric);
  assemble_diffusion(work_.melt, work_.cells, mobility, matrix);
  double* centre = matrix.centre();
  for (const Row row : work_.melt.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      centre[n] = centre[n] > 0 ? centre[n] * (1 + anchoring) : 1;
    }
  }
}

void Projection::find_convergence(const FaceField& velocity, Field& convergence) const {
  const Layout& layout = work_.melt;
  double* rhs = convergence.data();
  for (const Row row : layout.rows()) {
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index stride = layout.stride(axis);
      const auto area = work_.cells.area[axis].along(row);
      const auto area_above = work_.cells.area[axis].shifted(row, axis, 1);
      const double* speed = velocity[axis].data();
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        rhs[n] =
            (axis == 0 ? 0 : rhs[n]) + (area[n] * speed[n] - area_above[n] * speed[n + stride]);
      }
    }
  }
}

// A cell is relieved through its least viscous neighbour, and its own viscosity would overshoot.
void Projection::weigh_by_viscosity(Field& convergence) const {
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& /*cell*/) {
    double most = fluidity_[n];
    for (int axis = 0; axis < work_.melt.dim(); ++axis) {
      const Index stride = work_.melt.stride(axis);
      most = std::max({most, fluidity_[n - stride], fluidity_[n + stride]});
    }
    convergence[n] /= most;
  });
}

void Projection::solve_pressure(const Step& step, const Field& pressure, const FaceField& mobility,
                                Field& phi, State& next) {
  const auto timer = work_.time("pressure");
  const Loan matrix = work_.matrices.borrow("pressure");
  const Loan convergence = work_.fields.borrow("convergence of u*");
  assemble(mobility, *matrix);
  find_convergence(next.velocity, *convergence);
  MatrixTraits traits;
  if (work_.feeding) {
    for_each_cell(work_.regions.metal(), [&](Index n, const Triple& /*cell*/) {
      (*convergence)[n] -= work_.feeding->demand()[n];
    });
    // What the solver leaves of the divergence changes the masses, in proportion to the step.
    traits.diffusion_number =
        mass_tightening * (1 + step.dt * step.old_top_speed / work_.narrowest_cell());
  }
  const double noise =
      flux_rounding * step.old_top_speed / work_.narrowest_cell() + resting_divergence;
  solver_.solve(*matrix, *convergence, phi,
                {.noise = noise,
                 .same_matrix = std::exchange(solved_, true) && constant_mobility_,
                 .traits = traits});

  if (!fluidity_.empty()) weigh_by_viscosity(*convergence);
  const double viscosity = viscosity_;
  const double rate = 1 / step.implicit_dt();
  const double* inflow = convergence->data();
  const double* impulse = phi.data();
  const double* before = pressure.data();
  double* after = next.pressure.data();
  for (const Row row : work_.melt.rows()) {
    const auto inverse_volume = work_.cells.inverse_volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      after[n] = before[n] + rate * impulse[n] + viscosity * inverse_volume[n] * inflow[n];
    }
  }
}

Projection::Outcome Projection::correct_velocity(const FaceField& mobility, const Field& phi,
                                                 State& next) {
  const auto timer = work_.time("pressure");
  const Layout& layout = work_.melt;
  const double* impulse = phi.data();
  double corrections = 0;
  double departures = 0;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const double* weight = mobility[axis].data();
    const double* lagged_flux = work_.flux[axis].data();
    double* speed = next.velocity[axis].data();
    for (const Row row : layout.rows()) {
      const FaceRow faces(layout, work_.cells, axis, row);
      const auto area = work_.cells.area[axis].along(row);
      const auto distance = work_.cells.distance[axis].along(row);
      const auto inverse_area = work_.cells.inverse_area[axis].along(row);
#pragma omp simd reduction(+ : corrections, departures)
      for (Index n = row.start; n < row.end(); ++n) {
        const double correction = weight[n] * faces.gradient(impulse, n);
        speed[n] -= correction;
        const double departure = speed[n] - lagged_flux[n] * inverse_area[n];
        corrections += area[n] * distance[n] * correction * correction;
        departures += area[n] * distance[n] * departure * departure;
      }
    }
  }
  auto& [u, v, w] = next.velocity;
  work_.grid.halo().exchange_with_corners({&u, &v, &w, &next.pressure});
  return {corrections, departures};
}

}  // namespace ingot
