#include "observe/region_results.hpp"

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {

std::vector<RegionResult> results_by_region(const RegionMap& regions, const State& state,
                                            const FreezingRecord& record, const Field* porosity) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  const Metric& cells = regions.cells();
  std::vector<double> voids(regions.count());
  std::vector<double> ends(regions.count(), -endless);
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const int region = regions.at(n);
    if (porosity != nullptr)
      voids[region] += (*porosity)[n] * cells.volume.at(cell) * cells.mean_volume;
    if (state.liquid_fraction[n] > 0) ends[region] = endless;
    if (record.solidification_time[n] > ends[region]) ends[region] = record.solidification_time[n];
  });
  sum_over_ranks(regions.grid().comm(), voids);
  max_over_ranks(regions.grid().comm(), ends);
  std::vector<RegionResult> results(regions.count());
  for (int region = 0; region < regions.count(); ++region) {
    results[region].void_volume = voids[region];
    if (std::isfinite(ends[region])) results[region].solidification_time = ends[region];
  }
  return results;
}

}  // namespace ingot
