#include "observe/front.hpp"

#include <cmath>

#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// A front is sharp where the liquid fraction passes both of these within one cell.
constexpr double nearly_solid = 0.2;
constexpr double nearly_liquid = freezing_start_fraction;

}  // namespace

Front measure_front(const RegionMap& regions, const State& state) {
  enum Sum { front_cells, sharp_cells, area, gradient };
  std::array<double, 4> sums{};
  const Field& fraction = state.liquid_fraction;
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    Range around = {fraction[n], fraction[n]};
    for_each_neighbour(regions, cell, [&](Index other, int axis, const Triple& face) {
      around = {std::min(around.low, fraction[other]), std::max(around.high, fraction[other])};
      const double rise = std::max(fraction[other] - fraction[n], 0.0);
      sums[area] += rise * regions.cells().area[axis].at(face);
      sums[gradient] += rise * regions.cells().conductance[axis].at(face) *
                        std::abs(state.temperature[other] - state.temperature[n]);
    });
    if (fraction[n] > nearly_liquid || around.high <= nearly_liquid) return;
    sums[front_cells] += 1;
    sums[sharp_cells] += around.low < nearly_solid ? 1 : 0;
  });
  sum_over_ranks(regions.grid().comm(), sums);
  return {sums[sharp_cells] / (sums[front_cells] + vanishing), sums[area] / regions.metal_volume(),
          sums[gradient] / (sums[area] + vanishing)};
}

// Upwind is the mean of two cells, plus a diffusion of half the flow times their difference.
double false_washing(const RegionMap& regions, const State& state, std::size_t solute) {
  const Field& fraction = state.liquid_fraction;
  const Field& liquid = state.liquid(solute);
  const auto is_mushy = [&](Index n) {
    return fraction[n] > closed_liquid_fraction && fraction[n] <= nearly_liquid;
  };
  std::array<double, 1> sum{};
  for_rare_cells(regions.metal(), is_mushy, [&](Index n, const Triple& cell) {
    const Layout& layout = regions.grid().layout();
    for (int axis = 0; axis < layout.dim(); ++axis) {
      for (const int side : {0, 1}) {
        const Index other = n + (2 * side - 1) * layout.stride(axis);
        if (fraction[other] <= nearly_liquid) continue;
        Triple face = cell;
        face[axis] += side;
        const double flow =
            regions.cells().area[axis].at(face) * state.velocity[axis][layout.at(face)];
        sum[0] += std::abs(flow) / 2 * (liquid[n] - liquid[other]);
      }
    }
  });
  sum_over_ranks(regions.grid().comm(), sum);
  return std::abs(sum[0]) / regions.metal_volume();
}

}  // namespace ingot
