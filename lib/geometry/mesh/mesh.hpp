// A surface of triangles, as CAD programs export it.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "geometry/shape.hpp"

namespace ingot {

using Vertex = std::array<float, 3>;
using Triangle = std::array<Vertex, 3>;
using Triangles = std::vector<Triangle>;

/// Every rank holds them all, at 36 bytes each.
inline constexpr std::size_t most_triangles = 5'000'000;

/// Fills a buffer with the next bytes of a file, and says how many; fewer only at its end.
using ByteSource = std::function<std::size_t(std::span<char>)>;

/// What was wrong with a mesh and has been put right, as "flipped 3 triangles".
using Mendings = std::vector<std::string>;

/// The triangles of an STL file: binary, ASCII or UTF-16. Throws a bad-input Error.
Triangles parse_stl(const ByteSource& source, Mendings& mendings);

struct ClosedSurface {
  Triangles triangles;
  Measure measure;  ///< of all that they enclose, in which overlapping bodies count once
};

/// Makes the triangles a closed surface that faces outward. Throws a bad-input Error if they leave
/// a hole.
ClosedSurface close_surface(Triangles triangles, Mendings& mendings);

/// What it encloses, once it is scaled and then moved.
SharedShape make_mesh(std::shared_ptr<const ClosedSurface> surface, double scale,
                      const Point& offset);

inline Point as_point(const Vertex& vertex) { return {vertex[0], vertex[1], vertex[2]}; }

/// The volume is negative if the triangles face inward.
Measure measure_of(const Triangles& triangles);
Extent extent_of(const Triangles& triangles);
/// The coordinates at which triangles stand square to an axis.
std::vector<double> ledges_of(const Triangles& triangles, int axis);

}  // namespace ingot
