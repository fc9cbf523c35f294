#include "geometry/mesh/stitching.hpp"

#include <algorithm>
#include <map>

namespace ingot {
namespace {

/// Corners, to be found by their place.
class CornerSearch {
 public:
  CornerSearch(const IndexedMesh& mesh, std::vector<MeshIndex> corners) : mesh_(mesh) {
    std::ranges::sort(corners);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    for (int axis = 0; axis < 3; ++axis) {
      sorted_[axis] = corners;
      std::ranges::stable_sort(sorted_[axis], {},
                               [&](MeshIndex vertex) { return mesh.vertices[vertex][axis]; });
    }
  }

  [[nodiscard]] const std::vector<MeshIndex>& all() const { return sorted_[0]; }

  /// All that are within `reach` of the box between two points, among others.
  [[nodiscard]] std::span<const MeshIndex> around(const Point& from, const Point& to,
                                                  double reach) const {
    std::span<const MeshIndex> fewest = sorted_[0];
    for (int axis = 0; axis < 3; ++axis) {
      const auto coordinate = [&](MeshIndex vertex) { return mesh_.point(vertex)[axis]; };
      const std::span<const MeshIndex> slab = {
          std::ranges::lower_bound(sorted_[axis], std::min(from[axis], to[axis]) - reach, {},
                                   coordinate),
          std::ranges::upper_bound(sorted_[axis], std::max(from[axis], to[axis]) + reach, {},
                                   coordinate)};
      if (slab.size() < fewest.size()) fewest = slab;
    }
    return fewest;
  }

 private:
  const IndexedMesh& mesh_;
  std::array<std::vector<MeshIndex>, 3> sorted_;
};

template <class Test>
std::vector<EdgeUse> edges_that(const IndexedMesh& mesh, Test test) {
  std::vector<EdgeUse> found;
  for_each_edge(mesh.edge_uses(), [&](std::span<const EdgeUse> edge) {
    if (test(edge)) found.push_back(edge[0]);
  });
  return found;
}

CornerSearch ends_of(const IndexedMesh& mesh, const std::vector<EdgeUse>& edges) {
  std::vector<MeshIndex> ends;
  for (const EdgeUse& edge : edges) ends.insert(ends.end(), edge.ends.begin(), edge.ends.end());
  return {mesh, std::move(ends)};
}

/// Divides a triangle, or whichever of its pieces has the edge, at corners in order along that.
void fan_out(IndexedMesh& mesh, std::vector<MeshIndex>& pieces,
             const std::vector<MeshIndex>& along) {
  for (const MeshIndex piece : pieces) {
    MeshFace face = mesh.faces[piece];
    const auto start = std::ranges::find(face, along.front());
    if (start == face.end()) continue;
    std::rotate(face.begin(), start, face.end());
    if (face[1] != along.back()) continue;
    mesh.faces[piece] = {along[0], along[1], face[2]};
    for (std::size_t n = 1; n + 1 < along.size(); ++n) {
      pieces.push_back(static_cast<MeshIndex>(mesh.faces.size()));
      mesh.faces.push_back({along[n], along[n + 1], face[2]});
    }
    return;
  }
}

}  // namespace

// A corner that finds no other loose one may be of a duplicate, which lies on sound triangles.
double weld_corners(IndexedMesh& mesh, double reach) {
  const CornerSearch loose = ends_of(
      mesh, edges_that(mesh, [](std::span<const EdgeUse> edge) { return !is_balanced(edge); }));
  std::vector<MeshIndex> target(mesh.vertices.size());
  std::iota(target.begin(), target.end(), 0);
  std::vector<bool> is_loose(target.size());
  std::vector<bool> paired(target.size());
  double longest = 0;
  const auto snap = [&](MeshIndex corner, const CornerSearch& others, const auto& may_take) {
    const Point place = mesh.point(corner);
    double nearest = reach;
    for (const MeshIndex other : others.around(place, place, reach)) {
      if (!may_take(other)) continue;
      const double distance = norm(difference(mesh.point(other), place));
      if (distance <= nearest) std::tie(nearest, target[corner]) = std::pair(distance, other);
    }
    if (target[corner] == corner) return;
    longest = std::max(longest, nearest);
    paired[corner] = paired[target[corner]] = true;
  };
  for (const MeshIndex corner : loose.all()) {
    is_loose[corner] = true;
    snap(corner, loose, [&](MeshIndex other) { return other < corner && target[other] == other; });
  }
  std::optional<CornerSearch> all;
  for (const MeshIndex corner : loose.all()) {
    if (paired[corner]) continue;
    if (!all) all.emplace(mesh, target);
    snap(corner, *all, [&](MeshIndex other) { return !is_loose[other]; });
  }
  for (MeshFace& face : mesh.faces) {
    for (MeshIndex& corner : face) corner = target[corner];
  }
  mesh.drop_collapsed();
  return longest;
}

Junctions split_at_junctions(IndexedMesh& mesh, double reach) {
  const std::vector<EdgeUse> open =
      edges_that(mesh, [](std::span<const EdgeUse> edge) { return edge.size() == 1; });
  const CornerSearch loose = ends_of(mesh, open);
  Junctions junctions;
  std::map<MeshIndex, std::vector<MeshIndex>> pieces;
  std::vector<bool> is_loose(mesh.vertices.size());
  for (const MeshIndex corner : loose.all()) is_loose[corner] = true;
  for (const EdgeUse& edge : mesh.edge_uses()) {
    if (!is_loose[edge.ends[0]] || !is_loose[edge.ends[1]]) continue;
    const MeshIndex first = edge.ends[edge.backward];
    const MeshIndex last = edge.ends[1 - edge.backward];
    const Point from = mesh.point(first);
    const Point way = difference(mesh.point(last), from);
    std::map<double, MeshIndex> on_edge = {{0, first}, {1, last}};
    for (const MeshIndex corner : loose.around(from, mesh.point(last), reach)) {
      const Point offset = difference(mesh.point(corner), from);
      const double share = dot(offset, way) / dot(way, way);
      const double distance = norm(moved(offset, -share, way));
      if (share <= 0 || share >= 1 || distance > reach || corner == last ||
          std::ranges::count(mesh.faces[edge.face], corner) > 0)
        continue;
      on_edge.emplace(share, corner);
      junctions = {junctions.count + 1, std::max(junctions.widest, distance)};
    }
    if (on_edge.size() == 2) continue;
    std::vector<MeshIndex> along;
    along.reserve(on_edge.size());
    for (const auto& [share, corner] : on_edge) along.push_back(corner);
    const MeshIndex face = edge.face;
    fan_out(mesh, pieces.try_emplace(face, 1, face).first->second, along);
  }
  mesh.drop_collapsed();
  return junctions;
}

}  // namespace ingot
