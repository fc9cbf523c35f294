// Which side of each triangle is inside, whatever the order of its corners says.
#pragma once

#include "geometry/mesh/indexed_mesh.hpp"

namespace ingot {

struct Sorting {
  std::size_t flipped = 0, internal = 0;  ///< triangles
};

/// In each part that is not closed as it stands, turns the triangles outward, and drops those with
/// solid on both sides. A part with a hole is left as it is.
Sorting sort_sides(IndexedMesh& mesh);

/// Drops the flat open parts that lie within the closed ones. Returns how many triangles they had.
std::size_t drop_partitions(IndexedMesh& mesh);

/// Turns the closed parts that face inward and are no cavities, or all if the whole does. Returns
/// how many it turned against the rest.
std::size_t turn_bodies(IndexedMesh& mesh);

}  // namespace ingot
