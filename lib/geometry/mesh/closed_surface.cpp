// A surface is closed if its triangles run along each edge as often one way as the other.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <map>

#include "geometry/mesh/mesh.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

/// Corners within this share of the coordinates are one: a few roundings of single precision, or
/// of six printed digits.
constexpr double same_corner = 2e-6;

/// Under this share of the cube around it, a surface encloses nothing.
constexpr double least_volume = 1e-12;

struct LooseEdge {
  Vertex from, to;
  int uses;  ///< by triangles
};

std::vector<LooseEdge> loose_edges(const Triangles& triangles) {
  struct Use {
    std::array<Vertex, 2> ends;  ///< the lesser first
    int way;
  };
  std::vector<Use> uses;
  uses.reserve(3 * triangles.size());
  for (const Triangle& triangle : triangles) {
    for (int n = 0; n < 3; ++n) {
      const Vertex& from = triangle[n];
      const Vertex& to = triangle[(n + 1) % 3];
      uses.push_back(from < to ? Use{{from, to}, 1} : Use{{to, from}, -1});
    }
  }
  std::ranges::sort(uses, {}, &Use::ends);
  std::vector<LooseEdge> loose;
  for (std::size_t first = 0, end = 0; first < uses.size(); first = end) {
    int balance = 0;
    while (end < uses.size() && uses[end].ends == uses[first].ends) balance += uses[end++].way;
    const auto& [from, to] = uses[first].ends;
    if (balance != 0) loose.push_back({from, to, static_cast<int>(end - first)});
  }
  return loose;
}

void drop_slivers(Triangles& triangles) {
  std::erase_if(triangles, [](const Triangle& corners) {
    return corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0];
  });
}

/// Moves each end of a loose edge onto the first other one within `reach`.
void weld(const std::vector<LooseEdge>& edges, double reach, Triangles& triangles) {
  using Bin = std::array<double, 3>;
  std::map<Bin, Vertex> kept;
  std::map<Vertex, Vertex> moves;
  const auto place = [&](const Vertex& vertex) {
    Bin own{};
    for (int axis = 0; axis < 3; ++axis) own[axis] = std::floor(vertex[axis] / reach);
    for (int n = 0; n < 27; ++n) {
      const std::array<int, 3> step = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
      const auto near = kept.find({own[0] + step[0], own[1] + step[1], own[2] + step[2]});
      if (near != kept.end()) return near->second;
    }
    return kept[own] = vertex;
  };
  for (const LooseEdge& edge : edges) {
    for (const Vertex& end : {edge.from, edge.to}) {
      if (!moves.contains(end)) moves[end] = place(end);
    }
  }
  for (Triangle& triangle : triangles) {
    for (Vertex& vertex : triangle) {
      if (const auto move = moves.find(vertex); move != moves.end()) vertex = move->second;
    }
  }
}

[[noreturn]] void refuse_loose(const std::vector<LooseEdge>& edges) {
  const auto is_rim = [](const LooseEdge& edge) { return edge.uses == 1; };
  const auto rims = std::ranges::count_if(edges, is_rim);
  const LooseEdge& example = rims > 0 ? *std::ranges::find_if(edges, is_rim) : edges.front();
  const std::string fault =
      rims > 0 ? fmt::format("the surface is open: {} edges have a triangle on one side only", rims)
               : fmt::format(
                     "the surface contradicts itself: at {} edges its triangles disagree on which "
                     "side is inside, as some are flipped or doubled",
                     edges.size());
  throw Error(
      Status::bad_input,
      fmt::format("{}. One runs from ({:g}) to ({:g}). Repair the mesh, or export it as a solid",
                  fault, fmt::join(example.from, ", "), fmt::join(example.to, ", ")));
}

}  // namespace

void close_surface(Triangles& triangles) {
  const auto [low, high] = extent_of(triangles);
  drop_slivers(triangles);
  if (const std::vector<LooseEdge> edges = loose_edges(triangles); !edges.empty()) {
    weld(edges, same_corner * std::max(norm(low), norm(high)), triangles);
    drop_slivers(triangles);
    if (const std::vector<LooseEdge> left = loose_edges(triangles); !left.empty())
      refuse_loose(left);
  }
  const double volume = measure_of(triangles).volume;
  if (std::abs(volume) <= least_volume * std::pow(norm(difference(high, low)), 3)) {
    throw Error(Status::bad_input, "the surface encloses no volume");
  }
  if (volume > 0) return;
  for (Triangle& triangle : triangles) std::swap(triangle[1], triangle[2]);
}

}  // namespace ingot
