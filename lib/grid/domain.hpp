// The whole box and its cells, before any division among ranks.
#pragma once

#include <numbers>
#include <optional>

#include "geometry/shape.hpp"
#include "grid/layout.hpp"

namespace ingot {

inline constexpr std::array<const char*, 3> axis_names = {"x", "y", "z"};
/// Wall 2 a + s is side s (0 lower, 1 upper) of axis a.
inline constexpr std::array<const char*, 6> wall_names = {"x_min", "x_max", "y_min",
                                                          "y_max", "z_min", "z_max"};

/// Coordinates that differ by less than this share of the box are the same place.
inline constexpr double length_rounding = 1e-9;

struct Domain {
  int dim = 2;
  /// Face coordinates. A 2D domain is one cell and one metre deep, or goes once round its axis.
  std::array<std::vector<double>, 3> faces = {{{0, 1}, {0, 1}, {0, 1}}};
  std::array<bool, 3> periodic = {false, false, false};
  bool axisymmetric = false;  ///< x is then the radius

  [[nodiscard]] int cells(int axis) const { return static_cast<int>(faces[axis].size()) - 1; }
  [[nodiscard]] Triple cells() const { return {cells(0), cells(1), cells(2)}; }
  [[nodiscard]] double cell_count() const { return 1.0 * cells(0) * cells(1) * cells(2); }
  [[nodiscard]] double length(int axis) const { return high(axis) - low(axis); }
  [[nodiscard]] double low(int axis) const { return faces[axis].front(); }
  [[nodiscard]] double high(int axis) const { return faces[axis].back(); }
  [[nodiscard]] Extent extent() const {
    return {{low(0), low(1), low(2)}, {high(0), high(1), high(2)}};
  }
  [[nodiscard]] bool holds(int axis, double coordinate) const {
    const double rounding = length_rounding * length(axis);
    return coordinate >= low(axis) - rounding && coordinate <= high(axis) + rounding;
  }
  [[nodiscard]] bool has_axis() const { return axisymmetric && low(0) == 0; }
  /// The factor by which areas and volumes at this x exceed those of a plane slab.
  [[nodiscard]] double girth(double x) const { return axisymmetric ? 2 * std::numbers::pi * x : 1; }
  [[nodiscard]] double volume() const {
    return girth((low(0) + high(0)) / 2) * length(0) * length(1) * length(2);
  }
  [[nodiscard]] double longest_side() const;
  [[nodiscard]] double narrowest_cell() const;

  /// Beyond the ends, a periodic axis wraps and a wall has cells of no width.
  [[nodiscard]] double width(int axis, int index) const;
  /// The cell that holds a coordinate, or the nearest.
  [[nodiscard]] int cell_at(int axis, double coordinate) const;
  [[nodiscard]] double centre(int axis, int index) const {
    return (faces[axis][index] + faces[axis][index + 1]) / 2;
  }
};

enum class FinestAt { min, max, both };

/// Faces of cells that grow geometrically away from the finest; `ratio` is largest over smallest.
std::vector<double> graded_faces(double length, int cells, double ratio = 1,
                                 FinestAt finest = FinestAt::min);

/// Ranks along each axis with the least area between them, if every rank can have a cell.
std::optional<Triple> process_grid(const Triple& cells, int ranks);

}  // namespace ingot
