#pragma once

#include "assembly/wall_terms.hpp"
#include "grid/metric.hpp"
#include "scheme/settings.hpp"
#include "scheme/step.hpp"

namespace ingot {

/// Turns each thermal condition into linear terms, for one step at a time.
class WallHeat {
 public:
  WallHeat(const Grid& grid, const Metric& cells, const Material& material, const Walls& walls);

  /// Fixes the terms for a step. Radiation is linearised about the
  /// surface temperature that goes with `temperature`.
  void prepare(const Field& temperature, const Field& liquid_fraction, const Step& step);

  [[nodiscard]] std::span<const WallFace> terms() const { return terms_; }

 private:
  struct Face {
    std::size_t term;
    double area;      ///< the part that the condition covers
    double distance;  ///< from the cell centre
  };
  struct Surface {
    ThermalCondition condition;
    std::vector<Face> faces;
  };

  std::vector<Surface> surfaces_;
  std::vector<WallFace> terms_;
  PhasePair conductivity_;
  double heat_capacity_;
};

}  // namespace ingot
