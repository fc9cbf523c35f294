// Boxes, spheres and cylinders: a line has at most one chord in each.
#include <algorithm>
#include <limits>
#include <numbers>

#include "geometry/shape.hpp"

namespace ingot {
namespace {

/// A line that leans less than this toward a surface runs along it.
constexpr double parallel_lean = 1e-12;

class Convex : public Shape {
 public:
  [[nodiscard]] Cut cut(const Lines& lines) const final {
    Cut result = {std::vector<std::vector<Chord>>(lines.count())};
    for (std::size_t line = 0; line < lines.count(); ++line) {
      constexpr double far = std::numeric_limits<double>::infinity();
      Ray ray = {lines.point(line, 0), lines.axis, lines.rounding, {{-far, {}}, {far, {}}}};
      if (clip(ray) && ray.chord.entry.position <= ray.chord.exit.position) {
        result.chords[line] = {ray.chord};
      }
    }
    return result;
  }

 protected:
  struct Ray {
    Point origin;
    int axis;
    double rounding;
    Chord chord;

    void narrow(const Crossing& entry, const Crossing& exit) {
      if (entry.position > chord.entry.position) chord.entry = entry;
      if (exit.position < chord.exit.position) chord.exit = exit;
    }

    /// Keeps the part between two planes; false if there is none.
    bool between(const Point& normal, double low, double high) {
      const double height = dot(normal, origin);
      const double lean = normal[axis];
      if (std::abs(lean) < parallel_lean)
        return height >= low - rounding && height <= high + rounding;
      const double one = (low - height) / lean;
      const double other = (high - height) / lean;
      narrow({std::min(one, other), normal}, {std::max(one, other), normal});
      return true;
    }

    /// Keeps the part within `radius` of a point, with distances along `ignored` left out.
    bool within(const Point& centre, double radius, const Point& ignored) {
      const auto across = [&](const Point& way) { return moved(way, -dot(way, ignored), ignored); };
      const Point start = across(difference(origin, centre));
      const Point heading = across(unit_vector(axis));
      const double pace = norm(heading);
      if (pace < parallel_lean) return norm(start) <= radius + rounding;
      const double nearest = -dot(start, heading) / (pace * pace);
      const double miss = norm(moved(start, nearest, heading));
      if (miss > radius + rounding) return false;
      const double half = std::sqrt(std::max(radius * radius - miss * miss, 0.0)) / pace;
      const auto at = [&](double position) {
        return Crossing{position, normalized(moved(start, position, heading))};
      };
      narrow(at(nearest - half), at(nearest + half));
      return true;
    }
  };

  virtual bool clip(Ray& ray) const = 0;
};

class Box : public Convex {
 public:
  Box(const Point& from, const Point& to, int dim) : dim_(dim) {
    for (int axis = 0; axis < dim; ++axis) {
      extent_.low[axis] = std::min(from[axis], to[axis]);
      extent_.high[axis] = std::max(from[axis], to[axis]);
    }
  }

  [[nodiscard]] Extent extent() const override { return extent_; }

  [[nodiscard]] Measure measure(bool revolved) const override {
    const auto& [low, high] = extent_;
    if (dim_ == 2) {
      return make_polygon({low, {high[0], low[1]}, high, {low[0], high[1]}})->measure(revolved);
    }
    const auto [x, y, z] = difference(high, low);
    return {x * y * z, 2 * (x * y + y * z + z * x)};
  }

 private:
  bool clip(Ray& ray) const override {
    for (int axis = 0; axis < dim_; ++axis) {
      if (!ray.between(unit_vector(axis), extent_.low[axis], extent_.high[axis])) return false;
    }
    return true;
  }

  int dim_;
  Extent extent_{};
};

class Sphere : public Convex {
 public:
  Sphere(const Point& centre, double radius, int dim)
      : centre_(centre), radius_(radius), dim_(dim) {}

  [[nodiscard]] Extent extent() const override {
    return {moved(centre_, -radius_, {1, 1, 1}), moved(centre_, radius_, {1, 1, 1})};
  }

  [[nodiscard]] Measure measure(bool revolved) const override {
    using std::numbers::pi;
    const double r = radius_;
    if (dim_ == 3) return {4 * pi * r * r * r / 3, 4 * pi * r * r};
    if (!revolved) return {pi * r * r, 2 * pi * r};
    // The arc at x > 0, which spans this angle on either side, sweeps a sphere or a ring.
    const double x = centre_[0];
    const double angle = std::acos(std::clamp(-x / r, -1.0, 1.0));
    const double sine = std::sin(angle);
    return {2 * pi * r *
                (x * x * sine + x * r * (angle + sine * std::cos(angle)) +
                 r * r * (sine - sine * sine * sine / 3)),
            4 * pi * r * (x * angle + r * sine)};
  }

 private:
  bool clip(Ray& ray) const override {
    return ray.within(centre_, radius_, dim_ == 2 ? unit_vector(2) : Point{});
  }

  Point centre_;
  double radius_;
  int dim_;
};

class Cylinder : public Convex {
 public:
  Cylinder(const Point& from, const Point& to, double radius)
      : from_(from), to_(to), along_(normalized(difference(to, from))), radius_(radius) {}

  [[nodiscard]] Extent extent() const override {
    Extent found{};
    for (int axis = 0; axis < 3; ++axis) {
      const double rim = radius_ * std::sqrt(std::max(1 - along_[axis] * along_[axis], 0.0));
      found.low[axis] = std::min(from_[axis], to_[axis]) - rim;
      found.high[axis] = std::max(from_[axis], to_[axis]) + rim;
    }
    return found;
  }

  [[nodiscard]] Measure measure(bool /*revolved*/) const override {
    using std::numbers::pi;
    const double length = norm(difference(to_, from_));
    return {pi * radius_ * radius_ * length, 2 * pi * radius_ * (radius_ + length)};
  }

 private:
  bool clip(Ray& ray) const override {
    return ray.between(along_, dot(along_, from_), dot(along_, to_)) &&
           ray.within(from_, radius_, along_);
  }

  Point from_, to_, along_;
  double radius_;
};

}  // namespace

SharedShape make_box(const Point& from, const Point& to, int dim) {
  return std::make_shared<Box>(from, to, dim);
}

SharedShape make_sphere(const Point& centre, double radius, int dim) {
  return std::make_shared<Sphere>(centre, radius, dim);
}

SharedShape make_cylinder(const Point& from, const Point& to, double radius, int dim) {
  if (dim == 3) return std::make_shared<Cylinder>(from, to, radius);
  const Point side = normalized(cross(difference(to, from), unit_vector(2)));
  return make_polygon({moved(from, radius, side), moved(to, radius, side), moved(to, -radius, side),
                       moved(from, -radius, side)});
}

}  // namespace ingot
