#include "geometry/mesh/shells.hpp"

#include <algorithm>
#include <map>

#include "geometry/mesh/crossings.hpp"

namespace ingot {
namespace {

/// A space within a body is a cavity if triangles with this share of its area face into it.
constexpr double cavity_share = 0.9;
/// An open part is flat if its triangles' normals add up to this share of their areas.
constexpr double flat_share = 0.999;
/// Of a triangle's size: how far beside it a part is probed, and at how many triangles.
constexpr double probing_depth = 1e-3;
constexpr std::size_t probed_faces = 6;

/// The front of a face has twice its number, and the back one more.
MeshIndex side_of(MeshIndex face, bool back) { return 2 * face + (back ? 1 : 0); }

/// The triangles at an edge are like the pages of a book: two sides that face each other bound one
/// space.
void join_sides(const IndexedMesh& mesh, std::span<const EdgeUse> edge, Groups& spaces) {
  std::vector<std::pair<double, EdgeUse>> pages;
  const Point axis =
      normalized(difference(mesh.point(edge[0].ends[1]), mesh.point(edge[0].ends[0])));
  Point first{};
  for (const EdgeUse& use : edge) {
    const Point ahead =
        moved({}, use.backward != 0 ? -1 : 1, normalized(mesh.normal(mesh.faces[use.face])));
    if (pages.empty()) first = ahead;
    pages.emplace_back(std::atan2(dot(cross(first, ahead), axis), dot(first, ahead)), use);
  }
  // Of two that lie on each other, the fronts are taken to touch.
  std::ranges::sort(pages, {}, [](const auto& page) {
    return std::pair(static_cast<float>(page.first + 4), page.second.backward != 0);
  });
  for (std::size_t n = 0; n < pages.size(); ++n) {
    const EdgeUse& page = pages[n].second;
    const EdgeUse& next = pages[(n + 1) % pages.size()].second;
    spaces.join(side_of(page.face, page.backward != 0), side_of(next.face, next.backward == 0));
  }
}

struct Space {
  double volume = 0;  ///< negative for that around a part
  double area = 0, front_area = 0;
};

struct Part {
  bool closed = true, leaks = false;
  std::optional<MeshIndex> outside{};
  int inner_spaces = 0;
  double fin_area = 0;  ///< of the triangles that have one space on both sides
};

std::map<MeshIndex, Part> survey_parts(const std::vector<EdgeUse>& uses,
                                       const std::vector<MeshIndex>& part_of) {
  std::map<MeshIndex, Part> parts;
  for (MeshIndex face = 0; face < part_of.size(); ++face) {
    if (part_of[face] == face) parts[face] = {};
  }
  for_each_edge(uses, [&](std::span<const EdgeUse> edge) {
    if (!is_balanced(edge)) parts[part_of[edge[0].face]].closed = false;
  });
  return parts;
}

/// Places just before (or with a negative `side`, behind) the largest faces of a part.
std::vector<Point> probes_of(const IndexedMesh& mesh, std::vector<MeshIndex> faces, double side) {
  const auto count = std::min(probed_faces, faces.size());
  std::ranges::partial_sort(faces, faces.begin() + static_cast<std::ptrdiff_t>(count),
                            std::greater(),
                            [&](MeshIndex face) { return norm(mesh.normal(mesh.faces[face])); });
  std::vector<Point> probes;
  for (std::size_t n = 0; n < probed_faces; ++n) {
    const MeshFace& face = mesh.faces[faces[n % count]];
    const Point normal = mesh.normal(face);
    probes.push_back(moved(mesh.centre(face), side * probing_depth * std::sqrt(norm(normal)),
                           normalized(normal)));
  }
  return probes;
}

using PartFaces = std::vector<std::vector<MeshIndex>>;

/// How many of each part's probes on one side are inside a surface.
std::vector<std::size_t> probe(const IndexedMesh& mesh, const PartFaces& parts, double side,
                               const Triangles& surface) {
  std::vector<Point> points;
  for (const std::vector<MeshIndex>& faces : parts)
    std::ranges::copy(probes_of(mesh, faces, side), std::back_inserter(points));
  const std::vector<bool> inside = encloses(surface, points);
  std::vector<std::size_t> counts(parts.size());
  for (std::size_t n = 0; n < inside.size(); ++n) counts[n / probed_faces] += inside[n] ? 1 : 0;
  return counts;
}

template <class Test>
PartFaces faces_of_parts(const std::vector<MeshIndex>& part_of, Test wanted) {
  std::map<MeshIndex, std::vector<MeshIndex>> by_part;
  for (MeshIndex face = 0; face < part_of.size(); ++face) {
    if (wanted(part_of[face])) by_part[part_of[face]].push_back(face);
  }
  PartFaces found;
  for (auto& [part, faces] : by_part) found.push_back(std::move(faces));
  return found;
}

}  // namespace

Sorting sort_sides(IndexedMesh& mesh) {
  const std::vector<EdgeUse> uses = mesh.edge_uses();
  const std::vector<MeshIndex> part_of = mesh.parts(uses);
  std::map<MeshIndex, Part> parts = survey_parts(uses, part_of);
  Groups groups(2 * mesh.faces.size());
  for_each_edge(uses, [&](std::span<const EdgeUse> edge) { join_sides(mesh, edge, groups); });
  std::map<MeshIndex, Space> spaces;
  for (MeshIndex side = 0; side < 2 * mesh.faces.size(); ++side) {
    const MeshFace& face = mesh.faces[side / 2];
    Space& space = spaces[groups.of(side)];
    const double area = norm(mesh.normal(face));
    space.volume += side % 2 == 0 ? -mesh.volume(face) : mesh.volume(face);
    space.area += area;
    space.front_area += side % 2 == 0 ? area : 0;
  }
  for (const auto& [side, space] : spaces) {
    Part& part = parts[part_of[side / 2]];
    part.inner_spaces += part.outside ? 1 : 0;
    if (!part.outside || space.volume < spaces[*part.outside].volume) part.outside = side;
  }
  for (MeshIndex face = 0; face < mesh.faces.size(); ++face) {
    Part& part = parts[part_of[face]];
    const MeshIndex front = groups.of(side_of(face, false));
    if (front != groups.of(side_of(face, true))) continue;
    // Fins within a body are small. Otherwise what was taken for the outside is a mere crevice.
    part.fin_area += norm(mesh.normal(mesh.faces[face]));
    part.leaks = part.leaks || front == part.outside ||
                 part.fin_area > spaces[part.outside.value_or(0)].area;
  }
  Sorting sorting;
  std::vector<bool> internal(mesh.faces.size());
  for (MeshIndex face = 0; face < mesh.faces.size(); ++face) {
    const Part& part = parts[part_of[face]];
    if (part.closed || part.leaks) continue;
    // A part that mostly faces inward stays so, as it may be a cavity of another.
    const Space& outside = spaces[part.outside.value_or(0)];
    const bool inverted = outside.front_area < outside.area / 2;
    const auto is_solid = [&](bool back) {
      const MeshIndex side = groups.of(side_of(face, back));
      const double facing = spaces[side].front_area / spaces[side].area;
      return side != part.outside &&
             (part.inner_spaces == 1 || (inverted ? 1 - facing : facing) < cavity_share);
    };
    internal[face] = is_solid(false) == is_solid(true);
    if (internal[face] || is_solid(false) == inverted) continue;
    turn_over(mesh.faces[face]);
    ++sorting.flipped;
  }
  sorting.internal = mesh.drop_faces(internal);
  return sorting;
}

std::size_t drop_partitions(IndexedMesh& mesh) {
  const std::vector<EdgeUse> uses = mesh.edge_uses();
  const std::vector<MeshIndex> part_of = mesh.parts(uses);
  std::map<MeshIndex, Part> parts = survey_parts(uses, part_of);
  PartFaces open = faces_of_parts(part_of, [&](MeshIndex part) { return !parts[part].closed; });
  IndexedMesh closed = mesh;
  std::vector<bool> unwanted(mesh.faces.size());
  for (const std::vector<MeshIndex>& faces : open) {
    const Point first = mesh.normal(mesh.faces[faces[0]]);
    Point sum{};
    double area = 0;
    for (const MeshIndex face : faces) {
      const Point normal = mesh.normal(mesh.faces[face]);
      sum = moved(sum, dot(normal, first) < 0 ? -1 : 1, normal);
      area += norm(normal);
      unwanted[face] = true;
    }
    if (norm(sum) < flat_share * area) return 0;
  }
  closed.drop_faces(unwanted);
  const Triangles surface = closed.triangles();
  const std::vector<std::size_t> before = probe(mesh, open, 1, surface);
  const std::vector<std::size_t> behind = probe(mesh, open, -1, surface);
  for (std::size_t n = 0; n < open.size(); ++n) {
    if (std::max(before[n], behind[n]) < probed_faces) return 0;
  }
  return mesh.drop_faces(unwanted);
}

std::size_t turn_bodies(IndexedMesh& mesh) {
  const std::vector<MeshIndex> part_of = mesh.parts(mesh.edge_uses());
  std::map<MeshIndex, double> volumes;
  for (MeshIndex face = 0; face < part_of.size(); ++face)
    volumes[part_of[face]] += mesh.volume(mesh.faces[face]);
  double way = 0;  // the volume of the largest
  for (const auto& [part, volume] : volumes) way = std::abs(volume) > std::abs(way) ? volume : way;
  if (way < 0) std::ranges::for_each(mesh.faces, turn_over);
  const PartFaces inward =
      faces_of_parts(part_of, [&](MeshIndex part) { return volumes[part] * way < 0; });
  if (inward.empty()) return 0;
  // Within a cavity, its surface and that around it cancel.
  const std::vector<std::size_t> uncancelled = probe(mesh, inward, 1, mesh.triangles());
  std::size_t turned = 0;
  for (std::size_t n = 0; n < inward.size(); ++n) {
    if (2 * uncancelled[n] < probed_faces) continue;
    for (const MeshIndex face : inward[n]) turn_over(mesh.faces[face]);
    ++turned;
  }
  return turned;
}

}  // namespace ingot
