#include "scheme/projection.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "grid/simd.hpp"
#include "petsc/collective.hpp"
#include "scheme/momentum_terms.hpp"

namespace ingot {
namespace {

/// The problem is all-Neumann, with one free constant for each pocket of liquid. Raising the
/// diagonal by this share fixes them all without finding the pockets, and leaves a divergence far
/// below any solver tolerance.
constexpr double anchoring = 1e-12;

/// A divergence under this share of the largest flux is rounding, and so is any under the second
/// number, in 1/s: that of a melt at rest.
constexpr double flux_rounding = 1e-15;
constexpr double least_flux = 1e-20;

}  // namespace

Projection::Projection(Workspace& work, const Model& model)
    : work_(work),
      constant_mobility_(model.numerics.scheme.weighted_mobility == 0),
      viscosity_(model.numerics.scheme.viscous_pressure * model.material.kinematic_viscosity),
      matrix_(work.layout, Stencil::symmetric),
      solver_(work.solvers, "pressure", true) {}

void Projection::assemble(const FaceField& mobility) {
  assemble_diffusion(work_.layout, work_.cells, mobility, matrix_);
  double* centre = matrix_.centre();
  for (const Row row : work_.layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      centre[n] = centre[n] > 0 ? centre[n] * (1 + anchoring) : 1;
    }
  }
  assembled_ = true;
}

/// Finds minus the divergence, and returns the size of its rounding error.
double Projection::find_convergence(const FaceField& velocity, Field& convergence) {
  const Layout& layout = work_.layout;
  double* rhs = convergence.data();
  double largest = 0;
  for (const Row row : layout.rows()) {
    std::fill_n(rhs + row.start, row.length, 0.0);
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index stride = layout.stride(axis);
      const auto area = work_.cells.area[axis].along(row);
      const double* speed = velocity[axis].data();
#pragma omp simd reduction(max : largest)
      for (Index n = row.start; n < row.end(); ++n) {
        rhs[n] += area[n] * (speed[n] - speed[n + stride]);
        largest = greater(largest, area[n] * std::abs(speed[n]));
      }
    }
  }
  return flux_rounding * max_over_ranks(work_.grid.comm(), largest) + least_flux;
}

/// The constant that an inexact solve leaves would otherwise grow through the first guesses.
void Projection::remove_mean(Field& phi) const {
  const double* centre = matrix_.centre();
  double* value = phi.data();
  double sum = 0;
  double total = 0;
  for (const Row row : work_.layout.rows()) {
#pragma omp simd reduction(+ : sum, total)
    for (Index n = row.start; n < row.end(); ++n) {
      sum += centre[n] * value[n];
      total += centre[n];
    }
  }
  std::array sums = {sum, total};
  sum_over_ranks(work_.grid.comm(), sums);
  const double mean = sums[0] / sums[1];
  const Index cells = work_.layout.padded_cells();
  INGOT_SIMD
  for (Index n = 0; n < cells; ++n) value[n] = centre[n] == 1 ? 0 : value[n] - mean;
}

void Projection::solve_pressure(const Field& old_pressure, const FaceField& mobility, StepSize step,
                                Field& phi, State& next) {
  const auto timer = work_.time("pressure");
  const bool same_matrix = constant_mobility_ && assembled_;
  if (!same_matrix) assemble(mobility);
  const Loan convergence = work_.fields.borrow("convergence of u*");
  const double noise = find_convergence(next.velocity, *convergence);
  solver_.solve(
      matrix_, *convergence, phi,
      {.guess_scale = step.growth * step.growth, .noise = noise, .same_matrix = same_matrix});
  remove_mean(phi);

  const double viscosity = viscosity_;
  const double rate = 1 / step.dt;
  const double* inflow = convergence->data();
  const double* impulse = phi.data();
  const double* before = old_pressure.data();
  double* after = next.pressure.data();
  for (const Row row : work_.layout.rows()) {
    const auto inverse_volume = work_.cells.inverse_volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      after[n] = before[n] + rate * impulse[n] + viscosity * inverse_volume[n] * inflow[n];
    }
  }
  work_.grid.halo().exchange(next.pressure);
}

double Projection::correct_velocity(const FaceField& mobility, const Field& phi, State& next) {
  const auto timer = work_.time("pressure");
  const Layout& layout = work_.layout;
  const double* impulse = phi.data();
  double squares = 0;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const double* weight = mobility[axis].data();
    double* speed = next.velocity[axis].data();
    for (const Row row : layout.rows()) {
      const FaceRow faces(layout, work_.cells, axis, row);
      const auto volume = work_.cells.volume.along(row);
#pragma omp simd reduction(+ : squares)
      for (Index n = row.start; n < row.end(); ++n) {
        const double correction = weight[n] * faces.gradient(impulse, n);
        speed[n] -= correction;
        squares += volume[n] * correction * correction;
      }
    }
    work_.grid.halo().exchange_with_corners(next.velocity[axis]);
  }
  volume_flux(layout, work_.cells, next.velocity, work_.flux);
  std::array sum = {squares};
  sum_over_ranks(work_.grid.comm(), sum);
  return std::sqrt(sum[0] / work_.grid.domain().cell_count());
}

}  // namespace ingot
