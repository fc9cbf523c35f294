#pragma once

#include "assembly/stencil.hpp"
#include "grid/metric.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Heat into the metal through each wall: watts, for each metre of depth in 2D.
using WallFlows = std::array<double, 6>;

/// The thermal boundary terms. Every condition becomes, for one step and one wall face,
/// inflow = conductance (outside - T_cell) + supply.
class WallHeat {
 public:
  WallHeat(const Grid& grid, const Metric& cells, const Alloy& alloy, const Walls& walls);

  /// Fixes the terms for the step from `time` to `time + dt`. Radiation is linearised about the
  /// surface temperature that goes with `temperature`.
  void prepare(const Field& temperature, const Field& liquid_fraction, double time, double dt);

  void add_to(Stencil& matrix) const;

  /// Adds the heat that enters at this temperature, and returns this rank's part of it.
  WallFlows add_inflow(const Field& temperature, Field& inflow) const;

 private:
  struct Face {
    Index cell;
    double area;      ///< the part that the condition covers
    double distance;  ///< from the cell centre
    double conductance = 0, outside = 0, supply = 0;
  };
  struct Surface {
    int wall;
    ThermalCondition condition;
    std::vector<Face> faces;
  };

  std::vector<Surface> surfaces_;
  PhasePair conductivity_;
  double heat_capacity_;
  double mean_volume_;
};

}  // namespace ingot
