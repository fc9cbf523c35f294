// A surface is closed if its triangles run along each edge as often one way as the other. One that
// is not is mended, with the mildest cure first.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "geometry/mesh/crossings.hpp"
#include "geometry/mesh/shells.hpp"
#include "geometry/mesh/stitching.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

/// Corners within this share of the coordinates are one: a few roundings of single precision, or
/// of six printed digits.
constexpr double same_corner = 4e-6;
/// Shares of the mesh's diagonal. A wider gap than the last is a hole.
constexpr std::array crack_widths = {0.0, 1e-5, 3e-5, 1e-4, 3e-4};

/// Under this share of the cube around it, a surface encloses nothing.
constexpr double least_volume = 1e-12;

/// The lines a side with which overlaps are looked for, and then measured.
constexpr int searching_lines = 64;
constexpr int measuring_lines = 400;
/// A smaller share of the volume is not worth telling.
constexpr double least_overlap = 1e-5;

std::string counted(std::size_t count, const char* one, const char* many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

struct Openness {
  std::size_t rims = 0, unbalanced = 0;  ///< edges with one triangle; all that are not balanced
  std::size_t crowded = 0;               ///< edges with more than two
  std::array<MeshIndex, 2> example{};
};

Openness openness_of(const IndexedMesh& mesh) {
  Openness found;
  double longest = 0;
  for_each_edge(mesh.edge_uses(), [&](std::span<const EdgeUse> edge) {
    found.crowded += edge.size() > 2 ? 1 : 0;
    if (is_balanced(edge)) return;
    ++found.unbalanced;
    const double length =
        norm(difference(mesh.point(edge[0].ends[0]), mesh.point(edge[0].ends[1])));
    if (edge.size() == 1 && ++found.rims == 1) longest = 0;
    if ((edge.size() == 1 || found.rims == 0) && length > longest)
      std::tie(longest, found.example) = std::pair(length, edge[0].ends);
  });
  return found;
}

[[noreturn]] void refuse_open(const IndexedMesh& mesh, const Openness& open) {
  const std::string fault =
      open.rims > 0
          ? fmt::format("the surface is open: {} edges have a triangle on one side only", open.rims)
          : fmt::format(
                "the surface contradicts itself: at {} edges its triangles disagree on which side "
                "is inside",
                open.unbalanced);
  throw Error(
      Status::bad_input,
      fmt::format(
          "{}. The longest runs from ({:g}) to ({:g}). Repair the mesh, or export it as a solid",
          fault, fmt::join(mesh.vertices[open.example[0]], ", "),
          fmt::join(mesh.vertices[open.example[1]], ", ")));
}

/// Of triangles with the same corners, keeps one that faces as most do.
std::size_t drop_duplicates(IndexedMesh& mesh) {
  std::vector<std::pair<MeshFace, MeshIndex>> sorted;
  sorted.reserve(mesh.faces.size());
  for (MeshIndex face = 0; face < mesh.faces.size(); ++face)
    std::ranges::sort(sorted.emplace_back(mesh.faces[face], face).first);
  std::ranges::sort(sorted);
  std::vector<bool> unwanted(mesh.faces.size());
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    MeshFace& kept = mesh.faces[sorted[first].second];
    int votes = 1;
    for (end = first + 1; end < sorted.size() && sorted[end].first == sorted[first].first; ++end) {
      unwanted[sorted[end].second] = true;
      votes += dot(mesh.normal(kept), mesh.normal(mesh.faces[sorted[end].second])) > 0 ? 1 : -1;
    }
    if (votes < 0) turn_over(kept);
  }
  return mesh.drop_faces(unwanted);
}

/// Whether its corners are within `reach` of one line.
bool is_needle(const IndexedMesh& mesh, const MeshFace& face, double reach) {
  double longest = 0;
  for (int n = 0; n < 3; ++n)
    longest =
        std::max(longest, norm(difference(mesh.point(face[n]), mesh.point(face[(n + 1) % 3]))));
  return norm(mesh.normal(face)) <= reach * longest;
}

/// Those that stand out from the surface, with an open edge.
std::size_t drop_loose_needles(IndexedMesh& mesh, double reach) {
  std::vector<bool> unwanted(mesh.faces.size());
  for_each_edge(mesh.edge_uses(), [&](std::span<const EdgeUse> edge) {
    if (edge.size() == 1 && is_needle(mesh, mesh.faces[edge[0].face], reach))
      unwanted[edge[0].face] = true;
  });
  return mesh.drop_faces(unwanted);
}

struct Cures {
  std::size_t needles = 0, duplicates = 0, junctions = 0, flipped = 0, internal = 0;
  double widest_crack = 0;

  void tell(double rounding, Mendings& mendings) const {
    const auto say = [&](std::size_t count, const char* verb, const char* one, const char* many) {
      if (count > 0) mendings.push_back(fmt::format("{} {}", verb, counted(count, one, many)));
    };
    say(needles, "dropped", "triangle without area", "triangles without area");
    say(duplicates, "dropped", "duplicate triangle", "duplicate triangles");
    say(internal, "dropped", "internal triangle", "internal triangles");
    say(flipped, "turned", "flipped triangle", "flipped triangles");
    say(junctions, "joined", "T-junction", "T-junctions");
    if (widest_crack > rounding)
      mendings.push_back(
          fmt::format("closed cracks up to {:.2g} wide, in the file's units", widest_crack));
  }
};

/// Returns whether the mesh is closed then. If it is not, it is left as stitched.
bool try_to_close(IndexedMesh& mesh, double reach, Cures& cures) {
  cures.widest_crack = std::max(cures.widest_crack, weld_corners(mesh, reach));
  cures.duplicates += drop_duplicates(mesh);
  constexpr int most_rounds = 6;  // a divided edge can pass further corners
  for (int round = 0; round < most_rounds; ++round) {
    const auto [count, widest] = split_at_junctions(mesh, reach);
    const std::size_t needles = count == 0 ? drop_loose_needles(mesh, reach) : 0;
    if (count + needles == 0) break;
    cures.needles += needles;
    cures.junctions += count;
    cures.widest_crack = std::max(cures.widest_crack, widest);
    drop_duplicates(mesh);
  }
  if (openness_of(mesh).unbalanced == 0) return true;
  IndexedMesh sorted = mesh;
  const Sorting sorting = sort_sides(sorted);
  const std::size_t partitions = drop_partitions(sorted);
  if (openness_of(sorted).unbalanced > 0) return false;
  mesh = std::move(sorted);
  cures.flipped = sorting.flipped;
  cures.internal = sorting.internal + partitions;
  return true;
}

void mend(IndexedMesh& mesh, const Extent& extent, Mendings& mendings) {
  const double rounding = same_corner * std::max(norm(extent.low), norm(extent.high));
  Openness open = openness_of(mesh);
  if (open.unbalanced > 0) {
    weld_corners(mesh, rounding);
    open = openness_of(mesh);
  }
  // Triangles that are there with both faces balance each other, and so enclose nothing.
  if (open.unbalanced == 0) {
    if (open.crowded == 0) return;
    IndexedMesh attempt = mesh;
    Cures cures;
    if (!try_to_close(attempt, rounding, cures)) return;
    mesh = std::move(attempt);
    return cures.tell(rounding, mendings);
  }
  // Each attempt starts afresh, since a narrow one may have joined the wrong edges of a wide crack.
  for (const double width : crack_widths) {
    const double reach = std::max(rounding, width * norm(difference(extent.high, extent.low)));
    if (width > 0 && reach == rounding) continue;
    IndexedMesh attempt = mesh;
    Cures cures = {std::erase_if(
        attempt.faces, [&](const MeshFace& face) { return is_needle(mesh, face, rounding / 10); })};
    if (attempt.faces.empty() || try_to_close(attempt, reach, cures)) {
      mesh = std::move(attempt);
      return cures.tell(rounding, mendings);
    }
    if (width == crack_widths.back()) refuse_open(attempt, openness_of(attempt));
  }
  refuse_open(mesh, open);
}

}  // namespace

ClosedSurface close_surface(Triangles triangles, Mendings& mendings) {
  const Extent extent = extent_of(triangles);
  ClosedSurface surface;
  {
    IndexedMesh mesh(std::move(triangles));
    mesh.drop_collapsed();
    mend(mesh, extent, mendings);
    if (const std::size_t turned = mesh.faces.empty() ? 0 : turn_bodies(mesh); turned > 0)
      mendings.push_back(
          "turned " + counted(turned, "body that was inside out", "bodies that were inside out"));
    surface.triangles = mesh.triangles();
  }
  const Measure whole = measure_of(surface.triangles);
  if (whole.volume <= least_volume * std::pow(norm(difference(extent.high, extent.low)), 3))
    throw Error(Status::bad_input, "the surface encloses no volume");
  Measure hidden = hidden_measure(surface.triangles, searching_lines);
  if (hidden.area != 0) hidden = hidden_measure(surface.triangles, measuring_lines);
  surface.measure = {whole.volume - hidden.volume, whole.area - hidden.area};
  if (std::abs(hidden.volume) > least_overlap * whole.volume)
    mendings.push_back(
        fmt::format("counted overlapping bodies once, which changes the volume by {:.2g}%",
                    -100 * hidden.volume / whole.volume));
  return surface;
}

}  // namespace ingot
