#include "solve/gauss_seidel.hpp"

#include "grid/simd.hpp"

namespace ingot {
namespace {

/// x[i] += carry[i] x[i - Direction] in turn. Taking four cells at a time leaves one multiply-add,
/// not four, on the chain of dependent operations.
template <int Direction>
void recur(double* x, const double* carry, Index length) {
  constexpr Index d = Direction;
  Index i = Direction > 0 ? 0 : length - 1;
  double last = 0;
  for (; length >= 4; length -= 4, i += 4 * d) {
    const double x0 = x[i];
    const double c0 = carry[i];
    const double x1 = x[i + d] + carry[i + d] * x0;
    const double c1 = carry[i + d] * c0;
    const double x2 = x[i + 2 * d] + carry[i + 2 * d] * x1;
    const double c2 = carry[i + 2 * d] * c1;
    const double x3 = x[i + 3 * d] + carry[i + 3 * d] * x2;
    const double c3 = carry[i + 3 * d] * c2;
    x[i] = x0 + c0 * last;
    x[i + d] = x1 + c1 * last;
    x[i + 2 * d] = x2 + c2 * last;
    x[i + 3 * d] = last = x3 + c3 * last;
  }
  for (; length > 0; --length, i += d) x[i] = last = x[i] + carry[i] * last;
}

}  // namespace

GaussSeidel::GaussSeidel(const Layout& layout) : layout_(layout), carry_(layout.size()[0]) {}

// Forward: (D + L) x = r. Backward: (D + U) x' = D x. Only the coupling along the row is serial.
template <int Dim, int Direction>
void GaussSeidel::sweep_row(Row row, const double* residual, double* correction) {
  std::array<const double*, Dim> behind{};
  std::array<Index, Dim> back{};
  for (int axis = 0; axis < Dim; ++axis) {
    behind[axis] = (Direction > 0 ? matrix_->lower(axis) : matrix_->upper(axis)) + row.start;
    back[axis] = Direction * layout_.stride(axis);
  }
  const double* centre = matrix_->centre() + row.start;
  const double* source = residual + row.start;
  double* x = correction + row.start;
  double* carry = carry_.data();
  INGOT_SIMD
  for (Index i = 0; i < row.length; ++i) {
    const double inverse = 1 / centre[i];
    double known = 0;
    for (int a = 1; a < Dim; ++a) known += behind[a][i] * x[i - back[a]];
    x[i] = Direction > 0 ? (source[i] - known) * inverse : x[i] - known * inverse;
    carry[i] = -behind[0][i] * inverse;
  }
  recur<Direction>(x, carry, row.length);
}

template <int Dim>
void GaussSeidel::sweep(Rows rows, const double* residual, double* correction) {
  for (const Row row : rows) sweep_row<Dim, 1>(row, residual, correction);
  for (std::size_t left = rows.size(); left > 0; --left)
    sweep_row<Dim, -1>(rows[left - 1], residual, correction);
}

void GaussSeidel::apply(Rows rows, const Field& residual, Field& correction) {
  [[maybe_unused]] const FlushDenormals fast_tails;
  if (layout_.dim() == 2) {
    sweep<2>(rows, residual.data(), correction.data());
  } else {
    sweep<3>(rows, residual.data(), correction.data());
  }
}

}  // namespace ingot
