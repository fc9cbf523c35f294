#include "grid/turned_edges.hpp"

#include <cmath>

namespace ingot {
namespace {

/// Two normals belong to one flat surface if their cosine is over the first, and meet in a sharp
/// edge if it is under the second.
constexpr double flat_cosine = 1 - 1e-8;
constexpr double sharp_cosine = 0.72;

/// In cells from a centre. An edge that is further is not known well enough.
constexpr double furthest_edge = 2;

}  // namespace

double TurnedEdges::way_to(const Triple& cell, int axis, int by) const {
  const Grid& grid = regions_.grid();
  const int index = grid.start()[axis] + cell[axis];
  return by * (grid.domain().width(axis, index) + grid.domain().width(axis, index + by)) / 2;
}

std::optional<TurnedEdges::Plane> TurnedEdges::plane_of(const Triple& cell, const Triple& by,
                                                        int way) const {
  const Grid& grid = regions_.grid();
  const Index n = grid.layout().at(cell[0] + by[0], cell[1] + by[1], cell[2] + by[2]);
  const Beyond& beyond = beyond_[way];
  if (!regions_.is_metal(n) || !beyond.exists(n)) return std::nullopt;
  const int axis = way / 2;
  const double sign = 2 * (way % 2) - 1;
  Plane plane{};
  for (int a = 0; a < grid.dim(); ++a) plane.point[a] = way_to(cell, a, by[a]);
  plane.point[axis] += sign * (0.5 + beyond.reach[n]) *
                       grid.domain().width(axis, grid.start()[axis] + cell[axis] + by[axis]);
  plane.outward = moved({}, sign * std::copysign(1.0, beyond.normal[axis][n]), beyond.normal_at(n));
  return plane;
}

std::vector<TurnedEdges::Plane> TurnedEdges::flat_surfaces_near(const Triple& cell) const {
  std::vector<Triple> places = ways_around(regions_.grid().dim());
  places.push_back({});
  std::vector<Plane> all;
  for (const Triple& by : places) {
    for (int way = 0; way < std::ssize(beyond_); ++way) {
      if (const auto plane = plane_of(cell, by, way)) all.push_back(*plane);
    }
  }
  std::vector<Plane> flat;
  std::ranges::copy_if(all, std::back_inserter(flat), [&](const Plane& one) {
    return std::ranges::none_of(all, [&](const Plane& other) {
      const double cosine = dot(one.outward, other.outward);
      return cosine > sharp_cosine && cosine < flat_cosine;
    });
  });
  return flat;
}

std::optional<double> TurnedEdges::reach(const Triple& cell, int way, int along) const {
  const Plane own = *plane_of(cell, {}, way);
  const int axis = way / 2;
  const int across = along / 2;
  const int sign = 2 * (along % 2) - 1;
  if (std::abs(own.outward[axis]) < on_the_face) return std::nullopt;
  const Grid& grid = regions_.grid();
  const double width = grid.domain().width(across, grid.start()[across] + cell[across]);
  const double to_next = std::abs(way_to(cell, across, sign));
  Point step{};  // along the surface, for each metre across
  step[across] = sign;
  step[axis] = -sign * own.outward[across] / own.outward[axis];

  const std::vector<Plane> near = flat_surfaces_near(cell);
  const auto is_own = [&](const Plane& plane) {
    return dot(plane.outward, own.outward) > flat_cosine;
  };
  if (std::ranges::none_of(near, is_own)) return std::nullopt;
  for (const int shift : {-1, 0, 1}) {
    Triple by{};
    by[across] = sign;
    by[axis] = shift;
    if (const auto next = plane_of(cell, by, way); next && is_own(*next)) return std::nullopt;
  }
  double end = furthest_edge * width;
  const Plane* ending = nullptr;
  for (const Plane& other : near) {
    const double way_there = -other.height_of(own.point) / dot(step, other.outward);
    if (dot(other.outward, own.outward) > sharp_cosine) continue;
    if (!(way_there > on_the_face * width && way_there < end)) continue;
    end = way_there;
    ending = &other;
  }
  if (ending == nullptr || !(is_sloping(own.outward) || is_sloping(ending->outward)))
    return std::nullopt;
  if (end > to_next - on_the_face * width) {
    // The next line of cells has a face for this surface, unless the edge takes the cell on one
    // side.
    const bool convex = ending->height_of(own.point) < 0;
    Point centre = moved(own.point, to_next, step);
    const double pitch = std::abs(way_to(cell, axis, 2 * (way % 2) - 1));
    const double place = centre[axis] / pitch;
    centre[axis] = pitch * (convex == (way % 2 == 1) ? std::floor(place) : std::ceil(place));
    if ((ending->height_of(centre) < 0) == convex) return 0;
  }
  return end / width - 0.5;
}

}  // namespace ingot
