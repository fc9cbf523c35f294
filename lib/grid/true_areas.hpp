// The areas of the faces of cells that a surface cuts.
#pragma once

#include "grid/region_map.hpp"

namespace ingot {

/// Collective. Each face's area over that of a whole one, with ghosts. A face that runs up to a
/// surface reaches as far as that does.
FaceField find_true_areas(const RegionMap& regions);

}  // namespace ingot
