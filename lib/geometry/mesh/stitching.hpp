// Closes the seams between triangles that should meet and do not quite.
#pragma once

#include "geometry/mesh/indexed_mesh.hpp"

namespace ingot {

/// Moves each corner of an edge that is not balanced onto another within `reach`. Returns the
/// longest move.
double weld_corners(IndexedMesh& mesh, double reach);

struct Junctions {
  std::size_t count = 0;
  double widest = 0;  ///< the distance of a corner from the edge that it was put into
};

/// Among the ends of open edges: divides each triangle whose edge between two of them passes within
/// `reach` of a third.
Junctions split_at_junctions(IndexedMesh& mesh, double reach);

}  // namespace ingot
