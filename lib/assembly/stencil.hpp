#pragma once

#include <utility>

#include "grid/body_map.hpp"

namespace ingot {

/// A matrix with 5 or 7 diagonals, each stored as a field. Row n holds centre[n] for cell n and
/// lower(a)[n], upper(a)[n] for its neighbours along axis a. Entries that reach across a wall are
/// zero. A symmetric one stores each face once: upper(a)[n] is lower(a) of the next cell.
template <class T>
class BasicStencil {
 public:
  enum Symmetry { general, symmetric };

  BasicStencil() = default;
  BasicStencil(const Layout& layout, Symmetry symmetry) : symmetry_(symmetry), centre_(layout) {
    for (int axis = 0; axis < layout.dim(); ++axis) {
      stride_[axis] = layout.stride(axis);
      lower_[axis] = BasicField<T>(layout);
      if (symmetry == general) upper_[axis] = BasicField<T>(layout);
    }
  }

  [[nodiscard]] bool is_symmetric() const { return symmetry_ == symmetric; }

  /// Lets one that was made general serve as either. Its entries must then be written anew.
  void set_symmetry(Symmetry symmetry) { symmetry_ = symmetry; }

  [[nodiscard]] T* centre() { return centre_.data(); }
  [[nodiscard]] T* lower(int axis) { return lower_[axis].data(); }
  [[nodiscard]] T* upper(int axis) {
    return is_symmetric() ? lower(axis) + stride_[axis] : upper_[axis].data();
  }
  [[nodiscard]] const T* centre() const { return centre_.data(); }
  [[nodiscard]] const T* lower(int axis) const { return lower_[axis].data(); }
  [[nodiscard]] const T* upper(int axis) const {
    return is_symmetric() ? lower(axis) + stride_[axis] : upper_[axis].data();
  }

  /// Diagonal 0 is the centre; 1 + 2 a + s points to side s along axis a.
  [[nodiscard]] const T* diagonal(int index) const {
    if (index == 0) return centre();
    return index % 2 == 1 ? lower((index - 1) / 2) : upper((index - 1) / 2);
  }

  [[nodiscard]] T* diagonal(int index) {
    return const_cast<T*>(std::as_const(*this).diagonal(index));
  }

  /// The stored field of a diagonal, for filling or exchanging it whole.
  [[nodiscard]] BasicField<T>& centre_field() { return centre_; }
  [[nodiscard]] BasicField<T>& side_field(int axis, int side) {
    return side == 0 ? lower_[axis] : upper_[axis];
  }
  [[nodiscard]] int stored_sides() const { return is_symmetric() ? 1 : 2; }

 private:
  Symmetry symmetry_ = general;
  std::array<Index, 3> stride_{};
  BasicField<T> centre_;
  std::array<BasicField<T>, 3> lower_;
  std::array<BasicField<T>, 3> upper_;
};

using Stencil = BasicStencil<double>;

/// What the stage that built a matrix knows of it, and a preconditioner would have to search for.
/// It is the same on all ranks.
struct MatrixTraits {
  /// D dt / dx^2. Far above one, smooth errors hardly show in the residual, and only multigrid
  /// removes them quickly.
  double diffusion_number = 0;
  /// Whether some rows just fix their unknown, while their neighbours' rows still refer to it.
  bool fixed_rows = false;
  /// Whether only the centre has changed since this equation's last solve.
  bool same_couplings = false;
  /// Null if the couplings have no jumps. It is the same in every solve of an equation.
  const BodyMap* bodies = nullptr;
  /// How far a pull moves the content in the step. It couples by the capacity of the cell upstream,
  /// so the columns of the matrix have positive sums, but its rows need not.
  double pulled_cells = 0;
};

/// The diagonals as plain arrays, for a kernel to inline.
template <int Dim>
struct StencilArrays {
  StencilArrays(const Layout& layout, const Stencil& matrix) : centre(matrix.centre()) {
    for (int axis = 0; axis < Dim; ++axis) {
      lower[axis] = matrix.lower(axis);
      upper[axis] = matrix.upper(axis);
      stride[axis] = layout.stride(axis);
    }
  }

  /// Row n times x.
  [[nodiscard]] double times(const double* x, Index n) const {
    double sum = centre[n] * x[n];
    for (int a = 0; a < Dim; ++a)
      sum += lower[a][n] * x[n - stride[a]] + upper[a][n] * x[n + stride[a]];
    return sum;
  }

  const double* centre;
  std::array<const double*, Dim> lower{}, upper{};
  std::array<Index, Dim> stride{};
};

/// The cell that diagonal `index` of the row of `cell` multiplies.
inline Triple reached_by(int index, Triple cell) {
  if (index > 0) cell[(index - 1) / 2] += index % 2 == 1 ? -1 : 1;
  return cell;
}

/// product = matrix x. The ghosts of x must be current.
void multiply(const Layout& layout, Rows rows, const Stencil& matrix, const Field& x,
              Field& product);
/// The same for all rows, into an array without ghosts.
void multiply_packed(const Layout& layout, const Stencil& matrix, const Field& x, double* product);

}  // namespace ingot
