// The volumes of cells that a surface cuts. A cell keeps the region of its centre, and hands what
// it holds of any other to the neighbours of that region. So no cell becomes small.
#pragma once

#include "grid/region_map.hpp"

namespace ingot {

struct TrueVolumes {
  Field shares;                    ///< of each whole cell, with ghosts; empty if none is cut
  std::vector<double> of_regions;  ///< over all ranks, in m3
};

/// Collective. All metal counts as one region for the shares, so that naming a part changes
/// nothing.
TrueVolumes find_true_volumes(const RegionMap& regions);

}  // namespace ingot
