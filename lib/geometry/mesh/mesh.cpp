#include "geometry/mesh/mesh.hpp"

#include <algorithm>
#include <set>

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

class Mesh : public Shape {
 public:
  Mesh(std::shared_ptr<const Triangles> triangles, double scale, const Point& offset)
      : triangles_(std::move(triangles)), scale_(scale), offset_(offset) {
    const auto [low, high] = extent_of(*triangles_);
    extent_ = {moved(offset, scale, low), moved(offset, scale, high)};
  }

  // Each triangle is drawn onto the lines that it covers, so the cost is that of the triangles and
  // of the crossings, and not of their product.
  [[nodiscard]] Cut cut(const Lines& lines) const override {
    std::vector<std::vector<Hit>> hits(lines.count());
    for (const Triangle& triangle : *triangles_) {
      std::array<Point, 3> corners{};
      for (int n = 0; n < 3; ++n) corners[n] = moved(offset_, scale_, as_point(triangle[n]));
      draw(corners, lines, hits);
    }
    Cut result = {std::vector<std::vector<Chord>>(lines.count())};
    for (std::size_t line = 0; line < lines.count(); ++line) {
      if (const auto position = follow(hits[line], result.chords[line]))
        result.contradiction = lines.point(line, *position);
    }
    return result;
  }

  [[nodiscard]] Extent extent() const override { return extent_; }

  [[nodiscard]] std::vector<double> ledges(int axis) const override {
    std::set<double> found;
    for (const auto& [one, two, three] : *triangles_) {
      if (one[axis] == two[axis] && one[axis] == three[axis])
        found.insert(offset_[axis] + scale_ * one[axis]);
    }
    return {found.begin(), found.end()};
  }

  [[nodiscard]] Measure measure(bool /*revolved*/) const override {
    const auto [volume, area] = measure_of(*triangles_);
    return {volume * scale_ * scale_ * scale_, area * scale_ * scale_};
  }

 private:
  struct Hit {
    Crossing crossing;
    int inward;  ///< 1 or -1
  };

  static std::optional<Hit> meet(const std::array<Point, 3>& corners, int axis, const Flat& line) {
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
    return Hit{{position / weights, normalized(normal)}, lefts == 0 ? 1 : -1};
  }

  static void draw(const std::array<Point, 3>& corners, const Lines& lines,
                   std::vector<std::vector<Hit>>& hits) {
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

  /// A place is inside if the line has entered more or less often than it has left. Returns one
  /// where that count is neither 0 nor 1.
  std::optional<double> follow(std::vector<Hit>& hits, std::vector<Chord>& chords) const {
    std::ranges::sort(hits, {}, [](const Hit& hit) { return hit.crossing.position; });
    const double near = touching * norm(difference(extent_.high, extent_.low));
    std::optional<double> contradiction;
    int depth = 0;
    for (std::size_t n = 0; n + 1 < hits.size(); ++n) {
      depth += hits[n].inward;
      const Crossing& from = hits[n].crossing;
      const Crossing& to = hits[n + 1].crossing;
      if (depth == 0 || to.position - from.position <= near) continue;
      if (depth != 1) contradiction = (from.position + to.position) / 2;
      if (chords.empty() || from.position - chords.back().exit.position > near)
        chords.push_back({from, to});
      chords.back().exit = to;
    }
    return contradiction;
  }

  std::shared_ptr<const Triangles> triangles_;
  double scale_;
  Point offset_;
  Extent extent_{};
};

}  // namespace

Measure measure_of(const Triangles& triangles) {
  Measure sum;
  for (const Triangle& triangle : triangles) {
    const Point corner = as_point(triangle[0]);
    const Point normal =
        cross(difference(as_point(triangle[1]), corner), difference(as_point(triangle[2]), corner));
    sum.volume += dot(normal, difference(corner, as_point(triangles[0][0]))) / 6;
    sum.area += norm(normal) / 2;
  }
  return sum;
}

Extent extent_of(const Triangles& triangles) {
  Extent found = {as_point(triangles[0][0]), as_point(triangles[0][0])};
  for (const Triangle& triangle : triangles) {
    for (const Vertex& vertex : triangle) {
      for (int axis = 0; axis < 3; ++axis) {
        found.low[axis] = std::min<double>(found.low[axis], vertex[axis]);
        found.high[axis] = std::max<double>(found.high[axis], vertex[axis]);
      }
    }
  }
  return found;
}

SharedShape make_mesh(std::shared_ptr<const Triangles> triangles, double scale,
                      const Point& offset) {
  return std::make_shared<Mesh>(std::move(triangles), scale, offset);
}

}  // namespace ingot
