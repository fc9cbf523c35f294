#include "observe/region_results.hpp"

#include <cmath>

#include "grid/statistics.hpp"
#include "observe/diagnostics.hpp"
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
void reach_boundaries(const RegionMap& regions, const Field& times, std::vector<double>& ends) {
  const Grid& grid = regions.grid();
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

/// With their ghosts, and NaN in drained cells.
Field freezing_times_of_metal(const RegionMap& regions, const State& state,
                              const FreezingRecord& record) {
  Field times = record.solidification_time;
  for_each_cell(regions.metal(), [&](Index n, const Triple& /*cell*/) {
    // What is left in a cell that is mostly void stands for no metal. Cut off as rich liquid, it
    // can outlast the casting.
    if (state.mass_at(n) < least_bulk_mass) times[n] = std::numeric_limits<double>::quiet_NaN();
  });
  regions.grid().halo().exchange(times);
  return times;
}

double latest_of(const RegionMap& regions, const Field& times) {
  double latest = 0;
  for_each_cell(regions.metal(),
                [&](Index n, const Triple& /*cell*/) { latest = std::fmax(latest, times[n]); });
  return max_over_ranks(regions.grid().comm(), latest);
}

}  // namespace

double last_freezing(const RegionMap& regions, const State& state, const FreezingRecord& record) {
  return latest_of(regions, freezing_times_of_metal(regions, state, record));
}

LateMetal late_metal(const RegionMap& regions, const Closure& closure, const State& state,
                     const FreezingRecord& record, double time_share) {
  const Field times = freezing_times_of_metal(regions, state, record);
  const double from = (1 - time_share) * latest_of(regions, times);
  std::array found = {0.0, -closure.landmarks().solidus};
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    if (!(times[n] > from)) return;
    found = {found[0] + regions.cells().volume.at(cell) / regions.metal_volume(),
             std::max(found[1], -closure.end_of_freezing(state.cells(), n))};
  });
  sum_and_max_over_ranks(regions.grid().comm(), found, 1);
  return {found[0], -found[1]};
}

std::vector<RegionResult> results_by_region(const RegionMap& regions, const State& state,
                                            const FreezingRecord& record, const Field* porosity) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  const Metric& cells = regions.cells();
  const Field times = freezing_times_of_metal(regions, state, record);
  std::vector<double> voids(regions.count());
  std::vector<double> ends(regions.count(), -endless);
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const int region = regions.at(n);
    if (porosity != nullptr)
      voids[region] += (*porosity)[n] * cells.volume.at(cell) * cells.mean_volume;
    if (state.liquid_fraction[n] > 0) ends[region] = endless;
    if (times[n] > ends[region]) ends[region] = times[n];
  });
  if (!regions.is_plain()) reach_boundaries(regions, times, ends);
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
