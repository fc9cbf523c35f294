// Triangles that share their corners, so that their neighbours can be found.
#pragma once

#include <cstdint>
#include <numeric>

#include "geometry/mesh/mesh.hpp"

namespace ingot {

using MeshIndex = std::uint32_t;
using MeshFace = std::array<MeshIndex, 3>;

/// One triangle's passage along an edge.
struct EdgeUse {
  std::array<MeshIndex, 2> ends;  ///< the lesser first
  MeshIndex face : 31;
  MeshIndex backward : 1;
};

struct IndexedMesh {
  explicit IndexedMesh(Triangles triangles);

  [[nodiscard]] Triangles triangles() const;
  [[nodiscard]] Point point(MeshIndex vertex) const { return as_point(vertices[vertex]); }
  /// As long as twice the area.
  [[nodiscard]] Point normal(const MeshFace& face) const;
  [[nodiscard]] Point centre(const MeshFace& face) const;
  /// Of the cone from the first vertex of the mesh; negative if the face looks toward that.
  [[nodiscard]] double volume(const MeshFace& face) const;

  /// Sorted, so that those of one edge follow each other.
  [[nodiscard]] std::vector<EdgeUse> edge_uses() const;
  /// For each face, the first of those that hang together with it by edges.
  [[nodiscard]] std::vector<MeshIndex> parts(const std::vector<EdgeUse>& uses) const;

  /// Returns how many there were.
  std::size_t drop_faces(const std::vector<bool>& unwanted);
  /// Those that name a corner twice.
  std::size_t drop_collapsed();

  std::vector<Vertex> vertices;
  std::vector<MeshFace> faces;
};

inline void turn_over(MeshFace& face) { std::swap(face[1], face[2]); }

/// Calls `visit` with the uses of each edge.
template <class Visit>
void for_each_edge(const std::vector<EdgeUse>& uses, Visit visit) {
  for (std::size_t first = 0, end = 0; first < uses.size(); first = end) {
    while (end < uses.size() && uses[end].ends == uses[first].ends) ++end;
    visit(std::span(uses).subspan(first, end - first));
  }
}

/// Whether triangles run along an edge as often one way as the other, as in a closed surface.
bool is_balanced(std::span<const EdgeUse> edge);

/// Sets of numbers that can be joined. Each is known by its least member.
class Groups {
 public:
  explicit Groups(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  MeshIndex of(MeshIndex member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(MeshIndex one, MeshIndex other) {
    const MeshIndex first = of(one);
    const MeshIndex second = of(other);
    parents_[std::max(first, second)] = std::min(first, second);
  }

 private:
  std::vector<MeshIndex> parents_;
};

}  // namespace ingot
