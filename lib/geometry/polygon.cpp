#include <algorithm>
#include <numbers>

#include "geometry/shape.hpp"

namespace ingot {
namespace {

class Polygon : public Shape {
 public:
  explicit Polygon(std::vector<Point> corners) : corners_(std::move(corners)) {}

  // A line is tried on either side of itself, so that one along an edge is inside, as for a box.
  [[nodiscard]] Cut cut(const Lines& lines) const override {
    Cut result = {std::vector<std::vector<Chord>>(lines.count())};
    for (std::size_t line = 0; line < lines.count(); ++line) {
      const double level = lines.point(line, 0)[1 - lines.axis];
      const std::vector<Chord> under = chords_at(lines.axis, level, -lines.rounding);
      const std::vector<Chord> over = chords_at(lines.axis, level, lines.rounding);
      result.chords[line] = length_of(under) > length_of(over) ? under : over;
    }
    return result;
  }

  [[nodiscard]] Extent extent() const override {
    Extent found = {corners_.front(), corners_.front()};
    for (const Point& corner : corners_) {
      for (int axis = 0; axis < 2; ++axis) {
        found.low[axis] = std::min(found.low[axis], corner[axis]);
        found.high[axis] = std::max(found.high[axis], corner[axis]);
      }
    }
    return found;
  }

  [[nodiscard]] std::vector<double> ledges(int axis) const override {
    std::vector<double> found;
    for (const Point& corner : corners_) found.push_back(corner[axis]);
    return found;
  }

  [[nodiscard]] Measure measure(bool revolved) const override {
    Measure sum;
    for (std::size_t n = 0; n < corners_.size(); ++n) {
      const Point& from = corners_[n];
      const Point& to = corners_[(n + 1) % corners_.size()];
      const Measure part =
          revolved ? frustum(from, to)
                   : Measure{(from[0] + to[0]) / 2 * (to[1] - from[1]), norm(difference(to, from))};
      sum = {sum.volume + part.volume, sum.area + part.area};
    }
    return {std::abs(sum.volume), sum.area};
  }

 private:
  /// What the part of an edge at x > 0 sweeps about x = 0.
  static Measure frustum(Point from, Point to) {
    if (from[0] <= 0 && to[0] <= 0) return {};
    const Point way = difference(to, from);
    if (from[0] < 0) from = moved(from, -from[0] / way[0], way);
    if (to[0] < 0) to = moved(to, -to[0] / way[0], way);
    const double a = from[0];
    const double b = to[0];
    return {std::numbers::pi * (a * a + a * b + b * b) / 3 * (to[1] - from[1]),
            std::numbers::pi * (a + b) * norm(difference(to, from))};
  }

  static double length_of(const std::vector<Chord>& chords) {
    double length = 0;
    for (const Chord& chord : chords) length += chord.exit.position - chord.entry.position;
    return length;
  }

  [[nodiscard]] std::vector<Chord> chords_at(int axis, double level, double nudge) const {
    const int other = 1 - axis;
    std::vector<Crossing> crossings;
    for (std::size_t n = 0; n < corners_.size(); ++n) {
      const Point& from = corners_[n];
      const Point& to = corners_[(n + 1) % corners_.size()];
      if ((from[other] > level + nudge) == (to[other] > level + nudge)) continue;
      const double share = std::clamp((level - from[other]) / (to[other] - from[other]), 0.0, 1.0);
      crossings.push_back({std::lerp(from[axis], to[axis], share),
                           normalized(cross(difference(to, from), unit_vector(2)))});
    }
    std::ranges::sort(crossings, {}, &Crossing::position);
    std::vector<Chord> chords;
    for (std::size_t n = 1; n < crossings.size(); n += 2)
      chords.push_back({crossings[n - 1], crossings[n]});
    return chords;
  }

  std::vector<Point> corners_;
};

}  // namespace

SharedShape make_polygon(std::vector<Point> corners) {
  return std::make_shared<Polygon>(std::move(corners));
}

std::optional<Point> self_crossing(const std::vector<Point>& corners) {
  const auto side = [](const Point& from, const Point& to, const Point& point) {
    const Point edge = difference(to, from);
    const double turn = cross(edge, difference(point, from))[2];
    return std::abs(turn) > 1e-12 * dot(edge, edge) ? turn : 0;  // on the edge's line, to rounding
  };
  for (std::size_t one = 0; one < corners.size(); ++one) {
    const Point& a = corners[one];
    const Point& b = corners[(one + 1) % corners.size()];
    for (std::size_t other = one + 2; other < corners.size(); ++other) {
      const Point& c = corners[other];
      const Point& d = corners[(other + 1) % corners.size()];
      if (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) {
        return moved(c, side(a, b, c) / (side(a, b, c) - side(a, b, d)), difference(d, c));
      }
    }
  }
  return std::nullopt;
}

}  // namespace ingot
