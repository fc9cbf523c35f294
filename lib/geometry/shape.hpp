// A solid shape, as the grid sees it: by where lines along the axes enter and leave it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "geometry/point.hpp"

namespace ingot {

/// Lines along `axis`, through each pair of coordinates on the next axis and on the one after that.
struct Lines {
  int axis;
  std::vector<double> first, second;  ///< each rising
  double rounding;                    ///< a point this near a surface is inside it

  [[nodiscard]] std::size_t count() const { return first.size() * second.size(); }
  [[nodiscard]] Point point(std::size_t line, double position) const {
    Point at{};
    at[axis] = position;
    at[(axis + 1) % 3] = first[line % first.size()];
    at[(axis + 2) % 3] = second[line / first.size()];
    return at;
  }
};

struct Crossing {
  double position;
  Point normal;  ///< of the surface, to either side
};

/// A stretch of a line that is inside.
struct Chord {
  Crossing entry, exit;
};

struct Cut {
  std::vector<std::vector<Chord>> chords;  ///< of each line, in order
};

struct Extent {
  Point low, high;
};

/// In 2D these are for each metre of depth, unless the shape is revolved about x = 0.
struct Measure {
  double volume = 0, area = 0;
};

class Shape {
 public:
  virtual ~Shape() = default;
  [[nodiscard]] virtual Cut cut(const Lines& lines) const = 0;
  [[nodiscard]] virtual Extent extent() const = 0;
  /// The coordinates at which flat parts of its surface may stand square to an axis.
  [[nodiscard]] virtual std::vector<double> ledges(int axis) const {
    return {extent().low[axis], extent().high[axis]};
  }
  [[nodiscard]] virtual Measure measure(bool revolved) const = 0;
};

using SharedShape = std::shared_ptr<const Shape>;

// Those of 2D have no bounds along z.
SharedShape make_box(const Point& from, const Point& to, int dim);
SharedShape make_sphere(const Point& centre, double radius, int dim);
/// In 2D, its section along its own axis.
SharedShape make_cylinder(const Point& from, const Point& to, double radius, int dim);
SharedShape make_polygon(std::vector<Point> corners);

/// Where two edges of a polygon cross, if any do.
std::optional<Point> self_crossing(const std::vector<Point>& corners);

}  // namespace ingot
