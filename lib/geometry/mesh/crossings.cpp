#include "geometry/mesh/crossings.hpp"

#include <algorithm>

namespace ingot {
namespace {

/// Surfaces within this share of the mesh's size touch, as single precision sees them.
constexpr double touching = 1e-6;

using Flat = std::array<double, 2>;

/// a x b with its exact sign (Kahan's determinant).
double exact_cross(const Flat& a, const Flat& b) {
  const double product = a[1] * b[0];
  return std::fma(a[0], b[1], -product) + std::fma(-a[1], b[0], product);
}

/// Whether the origin is left of the edge from a to b, whose cross product is `turn`. A point on
/// the edge counts as moved a little along the first axis and far less along the second. Triangles
/// that share an edge or a corner then always agree, and a line meets exactly one of them.
bool is_left(const Flat& a, const Flat& b, double turn) {
  if (turn != 0) return turn > 0;
  return a[1] != b[1] ? a[1] > b[1] : b[0] > a[0];
}

std::optional<MeshHit> meet(const std::array<Point, 3>& corners, int axis, const Flat& line) {
  std::array<Flat, 3> seen{};
  for (int n = 0; n < 3; ++n)
    seen[n] = {corners[n][(axis + 1) % 3] - line[0], corners[n][(axis + 2) % 3] - line[1]};
  int lefts = 0;
  double weights = 0;
  double position = 0;
  for (int n = 0; n < 3; ++n) {
    const Flat& from = seen[(n + 1) % 3];
    const Flat& to = seen[(n + 2) % 3];
    const double weight = exact_cross(from, to);
    lefts += is_left(from, to, weight) ? 1 : 0;
    weights += weight;
    position += weight * corners[n][axis];
  }
  if (lefts % 3 != 0 || weights == 0) return std::nullopt;
  const Point normal =
      cross(difference(corners[1], corners[0]), difference(corners[2], corners[0]));
  return MeshHit{{position / weights, normalized(normal)}, lefts == 0 ? 1 : -1};
}

void draw(const std::array<Point, 3>& corners, const Lines& lines,
          std::vector<std::vector<MeshHit>>& hits) {
  const auto covered = [&](const std::vector<double>& places, int axis) {
    const auto [low, high] = std::minmax({corners[0][axis], corners[1][axis], corners[2][axis]});
    return std::array{std::ranges::lower_bound(places, low) - places.begin(),
                      std::ranges::upper_bound(places, high) - places.begin()};
  };
  const auto across = covered(lines.first, (lines.axis + 1) % 3);
  if (across[0] == across[1]) return;
  const auto up = covered(lines.second, (lines.axis + 2) % 3);
  for (auto j = up[0]; j < up[1]; ++j) {
    for (auto i = across[0]; i < across[1]; ++i) {
      if (const auto hit = meet(corners, lines.axis, {lines.first[i], lines.second[j]}))
        hits[i + j * lines.first.size()].push_back(*hit);
    }
  }
}

/// The ends of the strips into which an axis is divided. Faces square to it are among them.
std::vector<double> strip_ends(const Triangles& triangles, const Extent& extent, int axis,
                               int count) {
  std::vector<double> ends = ledges_of(triangles, axis);
  if (std::ssize(ends) > count) ends.clear();
  for (int n = 0; n <= count; ++n)
    ends.push_back(std::lerp(extent.low[axis], extent.high[axis], 1.0 * n / count));
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  return ends;
}

std::vector<double> middles_of(const std::vector<double>& ends) {
  std::vector<double> middles(ends.size() - 1);
  for (std::size_t n = 0; n < middles.size(); ++n) middles[n] = (ends[n] + ends[n + 1]) / 2;
  return middles;
}

/// For a line of unit section. Each axis finds the square of its normal's component of an area.
Measure hidden_along(const std::vector<MeshHit>& hits, const Extent& extent, int axis) {
  Measure hidden;
  int depth = 0;
  bool plain = true;
  for (const auto& [crossing, inward] : hits) {
    hidden.volume -= inward * crossing.position;
    hidden.area += std::abs(crossing.normal[axis]);
    depth += inward;
    plain = plain && (depth == 0 || depth == 1);
  }
  const std::vector<Chord> chords = chords_through(hits, extent);
  if (plain && 2 * chords.size() == hits.size()) return {};
  for (const auto& [entry, exit] : chords) {
    hidden.volume -= exit.position - entry.position;
    hidden.area -= std::abs(entry.normal[axis]) + std::abs(exit.normal[axis]);
  }
  return hidden;
}

}  // namespace

// Each triangle is drawn onto the lines that it covers, so the cost is that of the triangles and
// of the crossings, and not of their product.
std::vector<std::vector<MeshHit>> find_hits(const Triangles& triangles, double scale,
                                            const Point& offset, const Lines& lines) {
  std::vector<std::vector<MeshHit>> hits(lines.count());
  for (const Triangle& triangle : triangles) {
    std::array<Point, 3> corners{};
    for (int n = 0; n < 3; ++n) corners[n] = moved(offset, scale, as_point(triangle[n]));
    draw(corners, lines, hits);
  }
  for (std::vector<MeshHit>& own : hits)
    std::ranges::sort(own, {}, [](const MeshHit& hit) { return hit.crossing.position; });
  return hits;
}

std::vector<Chord> chords_through(const std::vector<MeshHit>& hits, const Extent& extent) {
  const double near = touching * norm(difference(extent.high, extent.low));
  std::vector<Chord> chords;
  int depth = 0;
  for (std::size_t n = 0; n + 1 < hits.size(); ++n) {
    depth += hits[n].inward;
    const Crossing& from = hits[n].crossing;
    const Crossing& to = hits[n + 1].crossing;
    if (depth == 0 || to.position - from.position <= near) continue;
    if (chords.empty() || from.position - chords.back().exit.position > near)
      chords.push_back({from, to});
    chords.back().exit = to;
  }
  return chords;
}

std::vector<bool> encloses(const Triangles& triangles, const std::vector<Point>& points) {
  constexpr std::size_t batch = 128;  // whose lines are the square of this many
  std::vector<bool> inside;
  for (std::size_t first = 0; first < points.size(); first += batch) {
    const std::span own = std::span(points).subspan(first, std::min(batch, points.size() - first));
    Lines lines = {0, {}, {}, 0};
    for (const Point& point : own) {
      lines.first.push_back(point[1]);
      lines.second.push_back(point[2]);
    }
    std::ranges::sort(lines.first);
    std::ranges::sort(lines.second);
    const auto hits = find_hits(triangles, 1, {}, lines);
    for (const Point& point : own) {
      const auto across = std::ranges::lower_bound(lines.first, point[1]) - lines.first.begin();
      const auto up = std::ranges::lower_bound(lines.second, point[2]) - lines.second.begin();
      int depth = 0;
      for (const MeshHit& hit : hits[across + up * own.size()])
        depth += hit.crossing.position < point[0] ? hit.inward : 0;
      inside.push_back(depth != 0);
    }
  }
  return inside;
}

Measure hidden_measure(const Triangles& triangles, int lines) {
  const Extent extent = extent_of(triangles);
  Measure sum;
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double> across = strip_ends(triangles, extent, (axis + 1) % 3, lines);
    const std::vector<double> up = strip_ends(triangles, extent, (axis + 2) % 3, lines);
    const auto hits = find_hits(triangles, 1, {}, {axis, middles_of(across), middles_of(up), 0});
    for (std::size_t line = 0; line < hits.size(); ++line) {
      const std::size_t i = line % (across.size() - 1);
      const std::size_t j = line / (across.size() - 1);
      const double section = (across[i + 1] - across[i]) * (up[j + 1] - up[j]);
      const auto [volume, area] = hidden_along(hits[line], extent, axis);
      sum = {sum.volume + section * volume / 3, sum.area + section * area};
    }
  }
  return sum;
}

}  // namespace ingot
