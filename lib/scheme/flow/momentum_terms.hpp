// The terms of the momentum equation on one face, for each unit of volume. They are inlined into
// one loop. A face has the index n of the cell above it, and `back` leads to the cell below.
#pragma once

#include "alloy/material.hpp"
#include "grid/metric.hpp"
#include "grid/simd.hpp"

namespace ingot {

/// The faces of one row.
struct FaceRow {
  FaceRow(const Layout& layout, const Metric& cells, int axis, const Row& row)
      : back(layout.stride(axis)),
        lower_share(cells.lower_share[axis].along(row)),
        inverse_distance(cells.inverse_distance[axis].along(row)) {}

  Index back;
  Separable::Line lower_share, inverse_distance;

  [[nodiscard]] double mean(double below, double above, Index n) const {
    return lower_share[n] * below + (1 - lower_share[n]) * above;
  }
  [[nodiscard]] double mean(const double* cells, Index n) const {
    return mean(cells[n - back], cells[n], n);
  }
  [[nodiscard]] double least(const double* cells, Index n) const {
    return lesser(cells[n - back], cells[n]);
  }
  [[nodiscard]] double gradient(const double* cells, Index n) const {
    return (cells[n] - cells[n - back]) * inverse_distance[n];
  }
  /// 1, or 0 on a wall.
  [[nodiscard]] double inside(Index n) const { return inverse_distance[n] > 0 ? 1 : 0; }
  /// 1, or 0 on a wall or beside a cell that is closed to flow.
  [[nodiscard]] double open(const double* liquid_fraction, Index n) const {
    return least(liquid_fraction, n) > closed_liquid_fraction ? inside(n) : 0;
  }
  /// The inertia of the minimal model, which is divided by the liquid fraction.
  [[nodiscard]] double porous_inertia(const double* liquid_fraction, Index n) const {
    return 1 / greater(mean(liquid_fraction, n), closed_liquid_fraction);
  }
};

/// Gravity along the faces' normal.
struct BuoyancyTerm {
  /// Drag holds mush with less liquid than this, so its layers need no more stiffening.
  static constexpr double least_porosity = 0.1;

  const double* temperature;
  const double* liquid_concentration;
  double gravity;
  double stiffening;  ///< times dt^2 and gravity
  DensityExcess density;
  DensityExcess lasting;  ///< the part of a displaced layer's density that outlasts the step
  Separable::Line held_back_below, held_back_above;

  [[nodiscard]] double force(const FaceRow& faces, Index n) const {
    return gravity * faces.mean(of(density, n - faces.back) - held_back_below[n],
                                of(density, n) - held_back_above[n], n);
  }

  /// Buoyancy is explicit, so stable layers with frequency N oscillate without bound once N dt > 2.
  /// Inertia in proportion to (N dt)^2 makes them stable at any step, and leaves a steady flow
  /// alone.
  [[nodiscard]] double added_inertia(const FaceRow& faces, const double* liquid_fraction,
                                     Index n) const {
    const double rise = of(lasting, n) - of(lasting, n - faces.back);
    return greater(stiffening * rise * faces.inverse_distance[n], 0.0) /
           greater(faces.least(liquid_fraction, n), least_porosity);
  }

 private:
  [[nodiscard]] double of(const DensityExcess& law, Index n) const {
    return law(temperature[n], liquid_concentration[n]);
  }
};

}  // namespace ingot
