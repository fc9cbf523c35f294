#include "geometry/mesh/mesh.hpp"

#include <algorithm>
#include <set>

#include "geometry/mesh/crossings.hpp"

namespace ingot {
namespace {

class Mesh : public Shape {
 public:
  Mesh(std::shared_ptr<const ClosedSurface> surface, double scale, const Point& offset)
      : surface_(std::move(surface)), scale_(scale), offset_(offset) {
    const auto [low, high] = extent_of(surface_->triangles);
    extent_ = {moved(offset, scale, low), moved(offset, scale, high)};
  }

  [[nodiscard]] Cut cut(const Lines& lines) const override {
    Cut result;
    for (const std::vector<MeshHit>& hits : find_hits(surface_->triangles, scale_, offset_, lines))
      result.chords.push_back(chords_through(hits, extent_));
    return result;
  }

  [[nodiscard]] Extent extent() const override { return extent_; }

  [[nodiscard]] std::vector<double> ledges(int axis) const override {
    std::vector<double> found = ledges_of(surface_->triangles, axis);
    for (double& place : found) place = offset_[axis] + scale_ * place;
    return found;
  }

  [[nodiscard]] Measure measure(bool /*revolved*/) const override {
    const auto [volume, area] = surface_->measure;
    return {volume * scale_ * scale_ * scale_, area * scale_ * scale_};
  }

 private:
  std::shared_ptr<const ClosedSurface> surface_;
  double scale_;
  Point offset_;
  Extent extent_{};
};

}  // namespace

std::vector<double> ledges_of(const Triangles& triangles, int axis) {
  std::set<double> found;
  for (const auto& [one, two, three] : triangles) {
    if (one[axis] == two[axis] && one[axis] == three[axis]) found.insert(one[axis]);
  }
  return {found.begin(), found.end()};
}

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

SharedShape make_mesh(std::shared_ptr<const ClosedSurface> surface, double scale,
                      const Point& offset) {
  return std::make_shared<Mesh>(std::move(surface), scale, offset);
}

}  // namespace ingot
