#pragma once

#include <optional>

#include "grid/region_map.hpp"

namespace ingot {

/// Collective. Where the grid cuts one body of metal into several: two cells that the metal joins
/// share only an edge or a corner there. Each rank gets its own place, if it has one.
std::optional<Point> find_severed_metal(const RegionMap& regions);

}  // namespace ingot
