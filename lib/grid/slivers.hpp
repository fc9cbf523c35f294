// What each cell holds of regions other than that of its centre.
#pragma once

#include <map>

#include "grid/region_map.hpp"

namespace ingot {

struct Sliver {
  double volume = 0;  ///< m3
  Point moment{};     ///< the volume times its offset from the centre, in widths of the cell
};

/// By field index and region.
using Slivers = std::map<std::pair<Index, int>, Sliver>;

/// Of this rank's cells. They are measured along bundles of lines, exactly so for surfaces that are
/// square to the axes, and do not depend on the ranks.
Slivers find_slivers(const RegionMap& regions);

}  // namespace ingot
