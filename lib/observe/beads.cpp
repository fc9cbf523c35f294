#include "observe/beads.hpp"

#include <cmath>
#include <set>

#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {

Beads measure_beads(const RegionMap& regions, const State& state, double nominal) {
  std::set<Index> outer;
  for (const Contact& contact : regions.contacts()) {
    if (is_sloping(contact.normal)) outer.insert(contact.cells.begin(), contact.cells.end());
  }
  std::array<double, 4> sums{};  // the weight and the squares, of each part
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const double weight =
        regions.cells().volume.at(cell) * (state.mass.empty() ? 1 : state.mass[n]);
    double* part = &sums[outer.contains(n) ? 0 : 2];
    part[0] += weight;
    part[1] += weight * std::pow(state.concentration[n] - nominal, 2);
  });
  sum_over_ranks(regions.grid().comm(), sums);
  return {std::sqrt(sums[1] / (sums[0] + vanishing)), std::sqrt(sums[3] / (sums[2] + vanishing))};
}

}  // namespace ingot
