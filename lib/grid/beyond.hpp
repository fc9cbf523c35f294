#pragma once

#include "grid/region_map.hpp"

namespace ingot {

/// The surface that lies beyond one side of each cell, ghosts included. Its normal is zero where
/// there is none.
struct Beyond {
  /// Collective.
  Beyond(const RegionMap& regions, int axis, int side);

  [[nodiscard]] Point normal_at(Index n) const {
    return {normal[0][n], normal[1][n], normal[2][n]};
  }
  [[nodiscard]] bool exists(Index n) const { return normal_at(n) != Point{}; }

  Index stride;  ///< to the cell on that side
  Field reach;   ///< how far it is past the cell's face, in widths of the cell
  std::array<Field, 3> normal;
};

}  // namespace ingot
