// Boundary terms that are linear in the value of the cell beside the wall.
#pragma once

#include "assembly/stencil.hpp"

namespace ingot {

/// inflow = conductance (outside - value) + supply
struct WallFace {
  Index cell;
  int wall;
  double conductance = 0, outside = 0, supply = 0;

  [[nodiscard]] double inflow(const Field& values) const {
    return conductance * (outside - values[cell]) + supply;
  }
};

/// A sum over the faces of each wall.
using WallFlows = std::array<double, 6>;

}  // namespace ingot
