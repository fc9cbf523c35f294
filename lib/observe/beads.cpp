#include "observe/beads.hpp"

#include <cmath>
#include <set>

#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {

Beads measure_beads(const RegionMap& regions, const State& state, double nominal) {
  std::set<Index> outer;
  double steps = 0;
  for (const Contact& contact : regions.contacts()) {
    if (!is_sloping(contact.normal) || !regions.touches_metal(contact)) continue;
    outer.insert(contact.cells.begin(), contact.cells.end());
    // The tread of a step lies across an axis that the wall nearly follows.
    if (std::pow(contact.normal[contact.axis], 2) <= 0.5 + on_the_face) steps = 1;
  }
  if (max_over_ranks(regions.grid().comm(), steps) == 0) outer.clear();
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
