#include "solve/line_solver.hpp"

#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Of the diagonal. A line that nothing else couples to is singular, and single precision would
/// leave its last pivot to rounding.
constexpr float least_pivot = 1e-4F;

int index_along(int axis, const Row& row) { return axis == 1 ? row.j : row.k; }

/// Thomas's algorithm, with the pivots known.
struct Tridiagonal {
  const float *lower, *upper, *inverse_pivot;
  float *z, *x;
  float weight;

  /// `coupled` is 0 in the first and the last row of a line, whose neighbours are ghosts.
  void eliminate(const Row row, Index stride, float coupled) const {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      z[n] = (z[n] - coupled * lower[n] * z[n - stride]) * inverse_pivot[n];
    }
  }

  void substitute(const Row row, Index stride, float coupled) const {
    const float share = weight;
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const float found = z[n] - coupled * upper[n] * inverse_pivot[n] * z[n + stride];
      z[n] = found;
      x[n] += share * found;
    }
  }
};

}  // namespace

void LineSolver::factor(const Layout& layout, const BasicStencil<float>& matrix,
                        const Values& inverse_diagonal) {
  const Index stride = layout.stride(axis_);
  const float* lower = matrix.lower(axis_);
  const float* upper = matrix.upper(axis_);
  const float* inverse = inverse_diagonal.data();
  float* pivot = inverse_pivot_.data();  // it stays zero in ghosts
  for (const Row row : layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      pivot[n] =
          inverse[n] /
          greater(1 - inverse[n] * lower[n] * (upper[n - stride] * pivot[n - stride]), least_pivot);
    }
  }
}

void LineSolver::correct(const Layout& layout, const BasicStencil<float>& matrix, float weight,
                         Values& residual, Values& solution) const {
  const Tridiagonal lines = {matrix.lower(axis_), matrix.upper(axis_), inverse_pivot_.data(),
                             residual.data(),     solution.data(),     weight};
  const Rows rows = layout.rows();
  const Index stride = layout.stride(axis_);
  const int last = layout.size()[axis_] - 1;
  // Lines along y are done plane by plane, while that is in cache.
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    for (; end < rows.size() && (axis_ == 2 || rows[end].k == rows[first].k); ++end)
      lines.eliminate(rows[end], stride, index_along(axis_, rows[end]) > 0 ? 1 : 0);
    for (std::size_t n = end; n-- > first;)
      lines.substitute(rows[n], stride, index_along(axis_, rows[n]) < last ? 1 : 0);
  }
}

}  // namespace ingot
