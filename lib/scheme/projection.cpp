#include "scheme/projection.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// The problem is all-Neumann, with one free constant for each pocket of liquid. Raising the
/// diagonal by this share fixes them all without finding the pockets, and leaves a divergence far
/// below any solver tolerance.
constexpr double anchoring = 1e-12;

}  // namespace

Projection::Projection(Workspace& work, bool constant_mobility, double viscosity)
    : work_(work),
      constant_mobility_(constant_mobility),
      viscosity_(viscosity),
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

/// Leaves minus the divergence as the right-hand side, and returns the size of its rounding error.
double Projection::find_divergence(const FaceField& velocity) {
  const Layout& layout = work_.layout;
  double* rhs = work_.rhs.data();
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
  return 1e-15 * max_over_ranks(work_.grid.comm(), largest) + 1e-20;
}

/// The constant that an inexact solve leaves would otherwise grow through the first guesses.
double Projection::remove_mean(Field& increment, double correction) const {
  const double* centre = matrix_.centre();
  double* phi = increment.data();
  double sum = 0;
  double total = 0;
  for (const Row row : work_.layout.rows()) {
#pragma omp simd reduction(+ : sum, total)
    for (Index n = row.start; n < row.end(); ++n) {
      sum += centre[n] * phi[n];
      total += centre[n];
    }
  }
  std::array sums = {sum, total, correction};
  sum_over_ranks(work_.grid.comm(), sums);
  const double mean = sums[0] / sums[1];
  for (const Row row : work_.layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) phi[n] = centre[n] == 1 ? 0 : phi[n] - mean;
  }
  return std::sqrt(sums[2] / work_.grid.domain().cell_count());
}

double Projection::project(const Field& old_pressure, const FaceField& mobility, StepSize step,
                           Field& increment, State& next) {
  const Layout& layout = work_.layout;
  const bool same_matrix = constant_mobility_ && assembled_;
  if (!same_matrix) assemble(mobility);
  const double noise = find_divergence(next.velocity);
  solver_.solve(
      matrix_, work_.rhs, increment,
      {.guess_scale = step.growth * step.growth, .noise = noise, .same_matrix = same_matrix});

  const double* phi = increment.data();
  double squares = 0;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const Index back = layout.stride(axis);
    const double* weight = mobility[axis].data();
    double* speed = next.velocity[axis].data();
    for (const Row row : layout.rows()) {
      const auto inverse_distance = work_.cells.inverse_distance[axis].along(row);
      const auto volume = work_.cells.volume.along(row);
#pragma omp simd reduction(+ : squares)
      for (Index n = row.start; n < row.end(); ++n) {
        const double correction = weight[n] * (phi[n] - phi[n - back]) * inverse_distance[n];
        speed[n] -= correction;
        squares += volume[n] * correction * correction;
      }
    }
    work_.grid.halo().exchange_with_corners(next.velocity[axis]);
  }
  volume_flux(layout, work_.cells, next.velocity, work_.flux);

  const double correction = remove_mean(increment, squares);
  const double viscosity = viscosity_;
  const double* convergence = work_.rhs.data();
  const double rate = 1 / step.dt;
  const double* before = old_pressure.data();
  double* after = next.pressure.data();
  for (const Row row : layout.rows()) {
    const auto inverse_volume = work_.cells.inverse_volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      after[n] = before[n] + rate * phi[n] + viscosity * inverse_volume[n] * convergence[n];
    }
  }
  work_.grid.halo().exchange(next.pressure);
  return correction;
}

}  // namespace ingot
