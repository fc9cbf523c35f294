// Boundary terms that are linear in the value of the cell beside the wall.
#pragma once

#include "assembly/stencil.hpp"
#include "grid/region_map.hpp"

namespace ingot {

/// inflow = conductance (outside - value) + supply
struct WallFace {
  Index cell;
  int wall;  ///< its place in WallFlows
  double conductance = 0, outside = 0, supply = 0;

  [[nodiscard]] double inflow(const Field& values) const {
    return conductance * (outside - values[cell]) + supply;
  }
};

/// The six walls of the box come first, then the surface of each region from region 1 on.
constexpr int surface_of_region(int region) { return 5 + region; }

/// A sum over the faces of each.
using WallFlows = std::array<double, surface_of_region(most_regions) + 1>;

}  // namespace ingot
