// The areas of the faces of cells that a surface cuts.
#pragma once

#include "grid/region_map.hpp"

namespace ingot {

/// Both have their ghosts.
struct TrueAreas {
  /// Each face's area over that of a whole one. A face that runs up to a surface reaches as far as
  /// that does.
  FaceField shares;
  FaceField stretches;  ///< see Contact
};

/// Collective.
TrueAreas find_true_areas(const RegionMap& regions);

}  // namespace ingot
