#include "observe/billet.hpp"

#include "petsc/collective.hpp"

namespace ingot {

double depth_of_liquid(const RegionMap& regions, const State& state, double fraction) {
  const Grid& grid = regions.grid();
  const int axis = grid.dim() - 1;
  const Field& liquid = state.liquid_fraction;
  double depth = 0;
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    if (liquid[n] <= fraction) return;
    depth = std::max(depth, regions.casting().high(axis) - grid.centre(cell)[axis]);
  });
  return max_over_ranks(grid.comm(), depth);
}

double outgoing_concentration(const RegionMap& regions, const Pull& pull, const State& state,
                              std::size_t solute) {
  std::array<double, 2> sums{};
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const double mass = pull.leaves(cell) ? pull.flow(cell) * state.mass[n] : 0;
    sums = {sums[0] + mass * state.mixture(solute)[n], sums[1] + mass};
  });
  sum_over_ranks(regions.grid().comm(), sums);
  return sums[0] / sums[1];
}

}  // namespace ingot
