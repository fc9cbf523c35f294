#include "geometry/mesh/indexed_mesh.hpp"

#include <algorithm>

namespace ingot {

IndexedMesh::IndexedMesh(Triangles triangles) : faces(triangles.size()) {
  std::vector<MeshIndex> corners(3 * triangles.size());
  std::iota(corners.begin(), corners.end(), 0);
  const auto vertex_at = [&](MeshIndex corner) -> const Vertex& {
    return triangles[corner / 3][corner % 3];
  };
  std::ranges::stable_sort(corners, {}, vertex_at);
  for (const MeshIndex corner : corners) {
    if (vertices.empty() || vertices.back() != vertex_at(corner))
      vertices.push_back(vertex_at(corner));
    faces[corner / 3][corner % 3] = static_cast<MeshIndex>(vertices.size() - 1);
  }
  Triangles().swap(triangles);
}

Triangles IndexedMesh::triangles() const {
  Triangles all;
  all.reserve(faces.size());
  for (const auto& [one, two, three] : faces)
    all.push_back({vertices[one], vertices[two], vertices[three]});
  return all;
}

Point IndexedMesh::normal(const MeshFace& face) const {
  return cross(difference(point(face[1]), point(face[0])),
               difference(point(face[2]), point(face[0])));
}

Point IndexedMesh::centre(const MeshFace& face) const {
  Point sum{};
  for (const MeshIndex vertex : face) sum = moved(sum, 1.0 / 3, point(vertex));
  return sum;
}

double IndexedMesh::volume(const MeshFace& face) const {
  return dot(normal(face), difference(point(face[0]), point(0))) / 6;
}

std::vector<EdgeUse> IndexedMesh::edge_uses() const {
  std::vector<EdgeUse> uses;
  uses.reserve(3 * faces.size());
  for (MeshIndex face = 0; face < faces.size(); ++face) {
    for (int n = 0; n < 3; ++n) {
      const MeshIndex from = faces[face][n];
      const MeshIndex to = faces[face][(n + 1) % 3];
      uses.push_back({{std::min(from, to), std::max(from, to)}, face, from > to ? 1U : 0U});
    }
  }
  std::ranges::sort(
      uses, {}, [](const EdgeUse& use) { return std::uint64_t{use.ends[0]} << 32 | use.ends[1]; });
  return uses;
}

std::vector<MeshIndex> IndexedMesh::parts(const std::vector<EdgeUse>& uses) const {
  Groups groups(faces.size());
  for_each_edge(uses, [&](std::span<const EdgeUse> edge) {
    for (const EdgeUse& use : edge) groups.join(edge[0].face, use.face);
  });
  std::vector<MeshIndex> found(faces.size());
  for (MeshIndex face = 0; face < faces.size(); ++face) found[face] = groups.of(face);
  return found;
}

std::size_t IndexedMesh::drop_faces(const std::vector<bool>& unwanted) {
  std::size_t kept = 0;
  for (std::size_t face = 0; face < unwanted.size(); ++face) {
    if (!unwanted[face]) faces[kept++] = faces[face];
  }
  faces.resize(kept);
  return unwanted.size() - kept;
}

std::size_t IndexedMesh::drop_collapsed() {
  return std::erase_if(faces, [](const MeshFace& face) {
    return face[0] == face[1] || face[1] == face[2] || face[2] == face[0];
  });
}

bool is_balanced(std::span<const EdgeUse> edge) {
  return 2 * std::ranges::count_if(edge, [](const EdgeUse& use) { return use.backward != 0; }) ==
         std::ssize(edge);
}

}  // namespace ingot
