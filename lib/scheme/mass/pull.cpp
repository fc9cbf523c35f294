#include "scheme/mass/pull.hpp"

#include <fmt/format.h>

#include <numeric>

#include "grid/statistics.hpp"

namespace ingot {

// The solid is rigid, so all cells of a column pass on as much as leaves through its foot.
Pull::Pull(const RegionMap& regions, double speed)
    : regions_(regions),
      cells_(regions.cells()),
      speed_(speed),
      axis_(regions.grid().dim() - 1),
      up_(regions.grid().layout().stride(axis_)),
      floors_(regions.grid().ownership(axis_)) {
  std::exclusive_scan(floors_.begin(), floors_.end(), floors_.begin(), 0);
  if (speed == 0) return;
  flows_ = Field(regions.grid().layout());
  for (std::size_t level = 0; level < floors_.size(); ++level) {
    for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
      flows_[n] = leaves(cell) ? speed * cells_.area[axis_].at(cell) : flows_[n - up_];
    });
    regions.grid().halo().exchange(flows_);
  }
}

std::optional<std::string> find_tear(const RegionMap& regions, const Field& mass, double time) {
  constexpr double torn_mass = 0.5;
  const Grid& grid = regions.grid();
  if (range_of(grid, regions.metal(), mass).low >= torn_mass) return std::nullopt;
  return fmt::format(
      "at t = {:.6g} s the metal {} has frozen under an overhang or a closed top, and the pull "
      "tears it away: no melt can get there to follow it. Pull faster, pour hotter, or cool less "
      "there",
      time, near(grid, position_of_lowest(grid, mass)));
}

}  // namespace ingot
