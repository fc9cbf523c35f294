#pragma once

#include "grid/grid.hpp"

namespace ingot {

/// A cell at a wall, that takes the slope toward its one neighbour along an axis.
struct OneSidedSlope {
  Index cell, neighbour;
  double inverse_offset;

  void set(const Field& values, Field& slopes) const {
    slopes[cell] = (values[neighbour] - values[cell]) * inverse_offset;
  }
};

}  // namespace ingot
