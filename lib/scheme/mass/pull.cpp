#include "scheme/mass/pull.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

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

std::string torn_metal(const Grid& grid, const Point& place) {
  return fmt::format(
      "the metal near ({:.4g}) m has frozen under an overhang or a closed top, and the pull tears "
      "it away: no melt can get there to follow it. Pull faster, pour hotter, or cool less there",
      fmt::join(place.begin(), place.begin() + grid.dim(), ", "));
}

}  // namespace ingot
