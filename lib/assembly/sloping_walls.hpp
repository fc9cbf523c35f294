#pragma once

#include "assembly/one_sided_slope.hpp"
#include "grid/region_map.hpp"

namespace ingot {

/// Reconstruction in the metal along a sloping wall.
///
/// Melt that runs along the wall crosses the grid lines, and so carries a value across them that it
/// must not change. It does not, if each face has the value of the place where its flow truly is.
/// So a cell at the wall takes the slope toward its neighbour, and a face whose edge lies on the
/// staircase is taken to reach to the true wall.
class SlopingWalls {
 public:
  /// Collective.
  explicit SlopingWalls(const RegionMap& regions);

  /// In the owned cells at such a wall.
  void set_slopes(int axis, const Field& values, Field& slopes) const;

  /// Call it for each axis in turn, with the ghosts of `slopes` current.
  void gather(int axis, const Field& slopes, const FaceField& flux);

  void add_to(FaceField& correction) const;

 private:
  struct Face {
    int axis;
    std::array<Index, 2> cells;  ///< below and above
    Point shift;                 ///< of its centre
    double gathered = 0;
  };

  std::array<std::vector<OneSidedSlope>, 3> cells_;
  std::vector<Face> faces_;
};

}  // namespace ingot
