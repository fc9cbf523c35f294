#pragma once

#include <optional>

#include "grid/beyond.hpp"

namespace ingot {

/// The sharp edges of the metal between two flat surfaces, of which one or both slope across the
/// grid. A staircase stops short of such an edge, or runs past it, by up to a cell and a half.
class TurnedEdges {
 public:
  /// `beyond` has the two sides of each axis in turn. Both must outlive this.
  TurnedEdges(const RegionMap& regions, std::span<const Beyond> beyond)
      : regions_(regions), beyond_(beyond) {}

  /// The surface on one side of an owned cell of metal is followed along another axis. If it ends
  /// at an edge before the next face of the staircase takes it over, this is how far past the
  /// cell's own width it reaches. Both `way` and `along` are twice an axis, plus 1 for its upper
  /// side.
  [[nodiscard]] std::optional<double> reach(const Triple& cell, int way, int along) const;

 private:
  /// Seen from the centre of a cell.
  struct Plane {
    Point point;
    Point outward;

    [[nodiscard]] double height_of(const Point& other) const {
      return dot(difference(other, point), outward);
    }
  };

  /// The distance from the centre of a cell to that which lies `by` further along an axis.
  [[nodiscard]] double way_to(const Triple& cell, int axis, int by) const;
  /// The surface on one side of the cell that lies `by` from `cell`.
  [[nodiscard]] std::optional<Plane> plane_of(const Triple& cell, const Triple& by, int way) const;
  /// Those of the cell and its neighbours that are not part of a curve.
  [[nodiscard]] std::vector<Plane> flat_surfaces_near(const Triple& cell) const;

  const RegionMap& regions_;
  std::span<const Beyond> beyond_;
};

}  // namespace ingot
