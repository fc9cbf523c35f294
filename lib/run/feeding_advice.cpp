#include "run/feeding_advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "alloy/permeability.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Melts yield by about this share of their volume at 100 MPa.
constexpr double bursting_squeeze = 3e-3;
/// Less liquid than this share of the casting is not worth a warning.
constexpr double slight_liquid = 0.01;
/// Nor is less excess.
constexpr double slight_excess = 1e-4;

/// Such cells are neither sound nor part of a cavity. So large a share of them gets a warning.
constexpr Range dispersed_porosity = {0.01, 0.15};
constexpr double much_dispersed = 0.25;

/// A metal without mush has no reason for such cells in a mass, with this share of all its void.
constexpr Range spongy_porosity = {0.01, 0.5};
constexpr double much_spongy = 0.25;

void watch_pockets(Simulation& simulation, Advice& advice) {
  const RegionMap& regions = simulation.regions();
  const Field& porosity = *simulation.porosity();
  std::array found = {0.0, 0.0};
  double& excess = found[0];
  double& squeeze = found[1];
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    excess += regions.cells().volume.at(cell) * std::max(-porosity[n], 0.0);
    squeeze = std::max(squeeze, -porosity[n]);
  });
  sum_and_max_over_ranks(regions.grid().comm(), found, 1);
  if (squeeze < bursting_squeeze || excess < slight_excess * regions.metal_volume()) return;
  advice["burst"] = fmt::format(
      "at t = {:.6g} s a sealed pocket {} already holds {:.2g}% more liquid than fits. A real "
      "casting or its container would bulge or burst; here the excess shows as negative porosity "
      "until the pocket opens, and the composition of those cells means little",
      simulation.clock().time, near(regions.grid(), position_of_lowest(regions.grid(), porosity)),
      100 * squeeze);
}

void watch_openings(const Simulation& simulation, Advice& advice) {
  const std::vector<const char*> frozen = frozen_openings(simulation);
  const double liquid = 1 - simulation.diagnostics().solid_fraction;
  if (frozen.empty() || liquid < slight_liquid) return;
  advice["frozen"] = fmt::format(
      "at t = {:.6g} s the opening in {} is frozen over, with {:.2g}% of the casting liquid. "
      "Nothing passes it while that lasts, so what shrinks is not fed and what expands cannot "
      "leave. To keep it open, insulate or heat the metal there",
      simulation.clock().time, fmt::join(frozen, " and "), 100 * liquid);
}

void judge_openings(Simulation& simulation, Advice& advice) {
  const Grid& grid = simulation.grid();
  if (max_over_ranks(grid.comm(), simulation.openings().empty() ? 0 : 1) == 0) return;
  const Field& porosity = *simulation.porosity();
  const double most = range_of(grid, simulation.regions().metal(), porosity).high;
  if (most < most_sound_void) return;
  const double mean = mean_of(grid, simulation.regions().metal(), simulation.cells(), porosity);
  advice["frozen"] = fmt::format(
      "liquid was cut off from the opening before it froze, and has left voids of {:.2g}% of the "
      "casting, up to {:.3g}% of a cell {}. An opening feeds only the liquid that is connected to "
      "it. If that place must be sound, keep the metal between them hotter",
      100 * mean, 100 * most, near(grid, position_of_largest(grid, porosity)));
}

/// The share of all void that lies in partly empty cells among their like.
double spongy_share(const RegionMap& regions, Field porosity) {
  regions.grid().halo().exchange(porosity);
  const auto is_spongy = [&](Index n) {
    return porosity[n] > spongy_porosity.low && porosity[n] < spongy_porosity.high;
  };
  std::array sums = {0.0, vanishing};
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    bool within = is_spongy(n);
    for_each_neighbour(regions, cell, [&](Index other, int /*axis*/, const Triple& /*face*/) {
      within = within && is_spongy(other);
    });
    const double empty = regions.cells().volume.at(cell) * std::max(porosity[n], 0.0);
    sums = {sums[0] + (within ? empty : 0), sums[1] + empty};
  });
  sum_over_ranks(regions.grid().comm(), sums);
  return sums[0] / sums[1];
}

void judge_voids(Simulation& simulation, Advice& advice) {
  const RegionMap& regions = simulation.regions();
  const Field& porosity = *simulation.porosity();
  const Closure::Landmarks& alloy = simulation.input().model.closure->landmarks();
  const bool spongy =
      alloy.liquidus == alloy.solidus && spongy_share(regions, porosity) > much_spongy;
  const Range counted = spongy ? spongy_porosity : dispersed_porosity;
  std::array spread = {0.0};
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    if (porosity[n] > counted.low && porosity[n] < counted.high)
      spread[0] += regions.cells().volume.at(cell) / regions.metal_volume();
  });
  sum_over_ranks(regions.grid().comm(), spread);
  if ((!spongy && spread[0] < much_dispersed) || simulation.input().model.gravity == Point{})
    return;
  advice["dispersed"] = fmt::format(
      "the shrinkage is spread as porosity through {:.2g}% of the casting, because the metal froze "
      "as fast as its level sank. The total shrinkage is right, but in a real casting much of it "
      "would gather in cavities, as under a crust, and slow the freezing there",
      100 * spread[0]);
}

}  // namespace

std::vector<const char*> frozen_openings(const Simulation& simulation) {
  std::array<double, wall_names.size()> liquid{};
  liquid.fill(-1);
  for (const Opening& opening : simulation.openings()) {
    liquid[opening.wall] =
        std::max(liquid[opening.wall], simulation.state().liquid_fraction[opening.cell]);
  }
  max_over_ranks(simulation.grid().comm(), liquid);
  std::vector<const char*> frozen;
  for (std::size_t wall = 0; wall < liquid.size(); ++wall) {
    if (liquid[wall] >= 0 && liquid[wall] <= closed_liquid_fraction)
      frozen.push_back(wall_names[wall]);
  }
  return frozen;
}

Advice feeding_advice(Simulation& simulation, bool finished) {
  Advice advice;
  watch_pockets(simulation, advice);
  watch_openings(simulation, advice);
  if (!finished) return advice;
  judge_voids(simulation, advice);
  if (!advice.contains("frozen")) judge_openings(simulation, advice);
  return advice;
}

}  // namespace ingot
