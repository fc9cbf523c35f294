// A surface of triangles, as CAD programs export it.
#pragma once

#include <string_view>

#include "geometry/shape.hpp"

namespace ingot {

using Vertex = std::array<float, 3>;
using Triangle = std::array<Vertex, 3>;
using Triangles = std::vector<Triangle>;

/// Every rank holds them all, at 36 bytes each.
inline constexpr std::size_t most_triangles = 5'000'000;

/// The triangles of an STL file, ASCII or binary. Throws a bad-input Error.
Triangles parse_stl(std::string_view bytes);

/// Joins corners that differ by rounding, drops triangles without area, and turns a surface that is
/// inside out. Throws a bad-input Error if it has a hole, or neighbours that face opposite ways.
void close_surface(Triangles& triangles);

/// What a closed surface encloses, once it is scaled and then moved.
SharedShape make_mesh(std::shared_ptr<const Triangles> triangles, double scale,
                      const Point& offset);

inline Point as_point(const Vertex& vertex) { return {vertex[0], vertex[1], vertex[2]}; }

/// The volume is negative if the triangles face inward.
Measure measure_of(const Triangles& triangles);
Extent extent_of(const Triangles& triangles);

}  // namespace ingot
