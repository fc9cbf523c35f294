#include "observe/region_results.hpp"

#include <cmath>

#include "grid/statistics.hpp"
#include "observe/freezing_times.hpp"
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
double end_in_region(const RegionMap& regions, const FreezingTimes& times, const Triple& cell) {
  const Index n = regions.grid().layout().at(cell);
  double at_boundary = std::numeric_limits<double>::quiet_NaN();
  for_each_neighbour(regions, cell, [&](Index other, int axis, const Triple& face) {
    if (regions.at(other) == regions.at(n) || !(times[other] > times[n])) return;
    const double way = (other > n ? 1 : -1) * regions.cells().distance[axis].at(face);
    const double share =
        share_within(regions, regions.at(n), regions.grid().centre(cell), axis, way);
    at_boundary =
        std::fmax(at_boundary, times.near(cell, moved({}, share * way, unit_vector(axis))));
  });
  return std::isnan(at_boundary) ? times[n] : at_boundary;
}

}  // namespace

double last_freezing(const RegionMap& regions, const State& state, const FreezingRecord& record) {
  return FreezingTimes(regions, state, record).latest();
}

LateMetal late_metal(const RegionMap& regions, const Closure& closure, const State& state,
                     const FreezingRecord& record, double time_share) {
  const FreezingTimes times(regions, state, record);
  const double from = (1 - time_share) * times.latest();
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
  const FreezingTimes times(regions, state, record);
  std::vector<double> voids(regions.count());
  std::vector<double> ends(regions.count(), -endless);
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const int region = regions.at(n);
    if (porosity != nullptr)
      voids[region] += (*porosity)[n] * cells.volume.at(cell) * cells.mean_volume;
    if (state.liquid_fraction[n] > 0) ends[region] = endless;
    ends[region] = std::fmax(ends[region],
                             regions.is_plain() ? times[n] : end_in_region(regions, times, cell));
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
