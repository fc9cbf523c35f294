#pragma once

#include <memory>

#include "assembly/stencil.hpp"

namespace ingot {

/// Read-only rows of a symmetric stencil. Those of constant diffusion are nearly all alike, so they
/// can be stored once, and then stay in cache.
class DiffusionRows {
 public:
  /// Along one row, by field index.
  struct Line {
    const double* first;
    Index start;
    double operator[](Index n) const { return first[n - start]; }
  };

  /// Refers to `stencil`, which may change.
  static DiffusionRows view_of(const Layout& layout, const Stencil& stencil);
  /// Keeps the rows that differ by more than rounding. Each face still has one value.
  static DiffusionRows distinct_of(const Layout& layout, const Stencil& stencil);

  /// As Stencil::diagonal, for an owned row or a part of one.
  [[nodiscard]] Line diagonal(int index, const Row& row) const {
    const int axis = (index - 1) / 2;
    const bool upper = index > 0 && index % 2 == 0;
    const int j = row.j + (upper && axis == 1 ? 1 : 0);
    const int k = row.k + (upper && axis == 2 ? 1 : 0);
    return {firsts_[(index + 1) / 2][j + k * lines_] + row.i + (upper && axis == 0 ? 1 : 0),
            row.start};
  }
  [[nodiscard]] Line centre(const Row& row) const { return diagonal(0, row); }
  [[nodiscard]] Line lower(int axis, const Row& row) const { return diagonal(1 + 2 * axis, row); }
  [[nodiscard]] Line upper(int axis, const Row& row) const { return diagonal(2 + 2 * axis, row); }

 private:
  DiffusionRows(const Layout& layout, const Stencil& stencil, bool copy);

  Index lines_;                                       ///< in a plane
  std::array<std::vector<const double*>, 4> firsts_;  ///< of the centre and each lower diagonal
  std::vector<std::unique_ptr<std::vector<double>>> distinct_;
};

}  // namespace ingot
