// A case's regions on its grid, and what users are told of them. All calls are collective.
#pragma once

#include "input/case.hpp"

namespace ingot {

/// Throws a bad-input Error if no cell is metal.
RegionMap map_regions(const Grid& grid, const Case& input);

/// Of features that the grid misses, meshes that contradict themselves, and idle settings.
std::vector<std::string> region_warnings(const RegionMap& regions, const Case& input);

}  // namespace ingot
