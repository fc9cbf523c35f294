#include "observe/region_results.hpp"

#include <cmath>

#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// The share of the way from a point of one region, at which that region ends.
double share_within(const RegionMap& regions, int region, const Point& from, int axis, double way) {
  Range bracket = {0, 1};
  for (int halving = 0; halving < 10; ++halving) {
    const double middle = (bracket.low + bracket.high) / 2;
    (regions.at(moved(from, middle * way, unit_vector(axis))) == region ? bracket.low
                                                                        : bracket.high) = middle;
  }
  return (bracket.low + bracket.high) / 2;
}

/// A part that freezes toward its riser ends at their boundary, between two centres.
void reach_boundaries(const RegionMap& regions, Field times, std::vector<double>& ends) {
  const Grid& grid = regions.grid();
  grid.halo().exchange(times);
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const int region = regions.at(n);
    for_each_neighbour(regions, cell, [&](Index other, int axis, const Triple& face) {
      if (regions.at(other) == region || !(times[other] > ends[region])) return;
      const double way = (other > n ? 1 : -1) * regions.cells().distance[axis].at(face);
      const double share = share_within(regions, region, grid.centre(cell), axis, way);
      ends[region] = std::max(ends[region], std::lerp(times[n], times[other], share));
    });
  });
}

}  // namespace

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
  if (!regions.is_plain()) reach_boundaries(regions, record.solidification_time, ends);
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
