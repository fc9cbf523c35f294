// The geometry of a family of control volumes: the cells, or those around one velocity component.
#pragma once

#include "grid/grid.hpp"

namespace ingot {

/// A quantity that is a product of one factor for each axis, as all geometry of a rectilinear grid
/// is. It costs no memory for each cell.
class Separable {
 public:
  /// The values along a Row, by field index.
  struct Line {
    const double* factors;
    Index shift;
    double scale;
    double operator[](Index n) const { return scale * factors[n + shift]; }
  };

  Separable() = default;

  /// `factor(axis, i)` is asked for the local indices -1 to size.
  template <class Factor>
  Separable(const Layout& layout, Factor factor) {
    for (int axis = 0; axis < 3; ++axis) {
      for (int i = -1; i <= layout.size()[axis]; ++i) factors_[axis].push_back(factor(axis, i));
    }
  }

  template <class Factor>
  void set_factors(int axis, Factor factor) {
    int i = -1;
    for (double& value : factors_[axis]) value = factor(i++);
  }

  [[nodiscard]] Line along(const Row& row) const {
    return {factors_[0].data(), row.i + 1 - row.start,
            factors_[1][row.j + 1] * factors_[2][row.k + 1]};
  }
  /// The values `by` places further along `axis`, by the field indices of `row`.
  [[nodiscard]] Line shifted(Row row, int axis, int by) const {
    (axis == 0 ? row.i : axis == 1 ? row.j : row.k) += by;
    return along(row);
  }
  [[nodiscard]] double at(const Triple& cell) const {
    return factors_[0][cell[0] + 1] * factors_[1][cell[1] + 1] * factors_[2][cell[2] + 1];
  }

 private:
  std::array<std::vector<double>, 3> factors_;
};

/// A Separable quantity, until surfaces cut some cells. It then has a value for each, which kernels
/// read in the same way.
class Cuttable {
 public:
  Cuttable() = default;
  explicit Cuttable(Separable whole) : whole_(std::move(whole)) {}

  /// Multiplies each value by its share, to the `power`.
  void cut(const Layout& layout, const Field& shares, double power);

  [[nodiscard]] Separable::Line along(const Row& row) const {
    return each_.empty() ? whole_.along(row) : Separable::Line{each_.data(), 0, 1};
  }
  [[nodiscard]] Separable::Line shifted(const Row& row, int axis, int by) const {
    return each_.empty() ? whole_.shifted(row, axis, by)
                         : Separable::Line{each_.data(), by * stride_[axis], 1};
  }
  [[nodiscard]] double at(const Triple& cell) const {
    return each_.empty() ? whole_.at(cell)
                         : each_[origin_ + cell[0] + cell[1] * stride_[1] + cell[2] * stride_[2]];
  }

 private:
  Separable whole_;
  Field each_;
  Index origin_ = 0;
  std::array<Index, 3> stride_{};
};

/// Volumes and areas are divided by the mean cell volume. Matrices then have entries that do not
/// depend on the size of the casting, which the absolute pivot tests of factorizations need.
/// Quantities for an axis belong to the lower face of the control volume along that axis.
struct Metric {
  static constexpr int centred = -1;

  /// `face_axis` is the axis whose faces hold the unknown, or `centred`.
  explicit Metric(const Grid& grid, int face_axis = centred);

  /// Gives cells and faces these shares of their whole volumes and areas.
  void cut(const Layout& layout, const Field& volumes, const FaceField& areas);

  int staggered;
  double mean_volume;  ///< m3
  Cuttable volume, inverse_volume;
  std::array<Cuttable, 3> area, inverse_area;
  std::array<Separable, 3> distance;          ///< between the nodes either side, or node and wall
  std::array<Separable, 3> inverse_distance;  ///< between nodes; zero at a wall
  std::array<Separable, 3> slope_weight;      ///< the same, but a node that lies on a wall counts
  std::array<Cuttable, 3> conductance;        ///< area over distance; zero at a wall
  std::array<Separable, 3> lower_share;       ///< the part of the distance that is below the face
};

}  // namespace ingot
