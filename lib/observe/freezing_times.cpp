#include "observe/freezing_times.hpp"

#include <cmath>

#include "observe/diagnostics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// A front is sharp as far as its latent heat lies within this share of half a cell. With it, a
/// point 2.5 cells from a chill has its time to about 10% in steel, aluminium and tin alloys.
constexpr double front_share = 0.7;

}  // namespace

FreezingTimes::FreezingTimes(const RegionMap& regions, const State& state,
                             const FreezingRecord& record)
    : regions_(regions), record_(record), times_(record.solidification_time) {
  for_each_cell(regions.metal(), [&](Index n, const Triple& /*cell*/) {
    // What is left in a cell that is mostly void stands for no metal. Cut off as rich liquid, it
    // can outlast the casting.
    if (state.mass_at(n) < least_bulk_mass) times_[n] = std::numeric_limits<double>::quiet_NaN();
  });
  regions.grid().halo().exchange(times_);
}

double FreezingTimes::near(const Triple& cell, const Point& offset) const {
  const Grid& grid = regions_.grid();
  const Index n = grid.layout().at(cell);
  std::array<std::array<double, 2>, 3> slopes{};  // toward each side, away from the cell
  double latest = times_[n];
  for_each_neighbour(regions_, cell, [&](Index other, int axis, const Triple& face) {
    slopes[axis][other > n ? 1 : 0] =
        (times_[other] - times_[n]) / regions_.cells().distance[axis].at(face);
    latest = std::fmax(latest, times_[other]);
  });
  Point halves{};
  Point sharpness{};
  for (int axis = 0; axis < grid.dim(); ++axis) {
    halves[axis] = grid.domain().width(axis, grid.start()[axis] + cell[axis]) / 2;
    sharpness[axis] = record_.sharpness(n, front_share * halves[axis]);
    // A sharp front left a cooled surface when the cell began to freeze.
    const double crossing = sharpness[axis] * std::fmax(times_[n] - record_.start_time[n], 0.0);
    for (const int side : {0, 1}) {
      if (record_.gradient().is_exposed(cell, 2 * axis + side))
        slopes[axis][side] = -crossing / (2 * halves[axis]);
    }
  }
  double steepness = vanishing;
  for (auto& [lower, upper] : slopes) {
    if (std::isnan(lower)) lower = std::isnan(upper) ? 0 : -upper;
    if (std::isnan(upper)) upper = -lower;
    steepness += std::abs(lower) + std::abs(upper);
  }
  double time = times_[n];
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const auto [lower, upper] = slopes[axis];
    const double way = offset[axis] - sharpness[axis] * halves[axis] * (upper - lower) / steepness;
    time += std::abs(way) * (way < 0 ? lower : upper);
  }
  return std::isnan(time) ? time : std::clamp(time, std::min(latest, 0.0), latest);
}

double FreezingTimes::latest() const {
  double latest = 0;
  for_each_cell(regions_.metal(),
                [&](Index n, const Triple& /*cell*/) { latest = std::fmax(latest, times_[n]); });
  return max_over_ranks(regions_.grid().comm(), latest);
}

}  // namespace ingot
