// Where lines along an axis pass through a surface of triangles.
#pragma once

#include "geometry/mesh/mesh.hpp"

namespace ingot {

struct MeshHit {
  Crossing crossing;
  int inward;  ///< 1 or -1
};

/// For each line, in order along it. The triangles are scaled and then moved.
std::vector<std::vector<MeshHit>> find_hits(const Triangles& triangles, double scale,
                                            const Point& offset, const Lines& lines);

/// A place is inside if the line has entered more or less often than it has left. Gaps and chords
/// are no chords if they are lost in the rounding of a mesh with this extent.
std::vector<Chord> chords_through(const std::vector<MeshHit>& hits, const Extent& extent);

/// Whether each point is inside.
std::vector<bool> encloses(const Triangles& triangles, const std::vector<Point>& points);

/// By how much measure_of() counts too much, where bodies overlap or touch. It is summed over
/// about `lines` by `lines` lines along each axis, and is exact for faces square to the axes.
Measure hidden_measure(const Triangles& triangles, int lines);

}  // namespace ingot
