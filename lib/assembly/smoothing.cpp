#include "assembly/smoothing.hpp"

#include <cmath>

#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// An even number, so that the result ends in the field where it began.
constexpr int boxes = 2;

/// The most of a cell's value that one step may exchange. A box of one step is then the filter
/// 1-2-1, which removes a pattern that alternates from cell to cell.
constexpr double most_exchange = 0.75 * (1 + 1e-6);

}  // namespace

Smoothing::Smoothing(const Grid& grid, const RegionMap& regions, Reach reach)
    : grid_(grid), metal_(regions.metal()), is_metal_(grid.layout()) {
  for (Index n = 0; n < grid.layout().padded_cells(); ++n)
    is_metal_[n] = regions.is_metal(n) ? 1 : 0;
  const Metric whole_cells(regions.grid());
  for (int axis = 0; axis < grid.dim(); ++axis) axes_[axis] = plan(whole_cells, axis, reach);
}

// A box of n steps diffuses as far as n (n + 1) / 3 plain ones.
Smoothing::Diffusion Smoothing::plan(const Metric& cells, int axis, Reach reach) const {
  const auto exchange = [&](int i, int side) {
    Triple cell{};
    cell[axis] = std::clamp(i, 0, grid_.layout().size()[axis] - 1);
    const double deviation =
        reach.length + reach.cells * grid_.domain().width(axis, grid_.start()[axis] + cell[axis]);
    const double per_conductance =
        deviation * deviation / (2 * boxes) * cells.inverse_volume.at(cell);
    cell[axis] += side;
    return per_conductance * cells.conductance[axis].at(cell);
  };
  double most = 0;
  for_each_cell(metal_, [&](Index /*n*/, const Triple& cell) {
    most = std::max(most, exchange(cell[axis], 0) + exchange(cell[axis], 1));
  });
  const double plain_steps = max_over_ranks(grid_.comm(), most) / most_exchange;
  const double steps = std::ceil((std::sqrt(1 + 12 * plain_steps) - 1) / 2);
  if (steps == 0) return {};
  const auto weights = [&](int side) {
    return Separable(grid_.layout(), [&](int a, int i) {
      return a == axis ? 3 * exchange(i, side) / (steps * (steps + 1)) : 1;
    });
  };
  return {weights(0), weights(1), static_cast<int>(steps)};
}

void Smoothing::advance(int axis, int step, const Field& present, Field& earlier) const {
  const Index s = grid_.layout().stride(axis);
  const double share = (4 * step + 2.0) / (2 * step + 3);
  const float* metal = is_metal_.data();
  const double* value = present.data();
  const double* before = step == 0 ? value : earlier.data();
  double* after = earlier.data();
  for (const Row row : metal_) {
    const auto below = axes_[axis].from_below.along(row);
    const auto above = axes_[axis].from_above.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double diffused = value[n] + below[n] * metal[n - s] * (value[n - s] - value[n]) +
                              above[n] * metal[n + s] * (value[n + s] - value[n]);
      after[n] = before[n] + share * (diffused - before[n]);
    }
  }
  grid_.halo().exchange(earlier);
}

void Smoothing::apply(Field& field, Field& scratch) const {
  Field* present = &field;
  Field* other = &scratch;
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    for (int step = 0; step < boxes * axes_[axis].steps; ++step) {
      advance(axis, step % axes_[axis].steps, *present, *other);
      std::swap(present, other);
    }
  }
}

}  // namespace ingot
