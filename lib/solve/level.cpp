#include "solve/level.hpp"

#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Keeps the inverse finite in single precision.
constexpr float least_diagonal = 1e-30F;

/// Loops run on to a multiple of this, as the short rows of a casting would be mostly remainder.
constexpr Index lanes = 8;

/// Finds the residual or, if `Smooth`, the solution after one Jacobi sweep. One loop runs through
/// the ghosts between rows too: they have no inverse diagonal, and so do not change.
template <int Dim, bool Smooth>
void relax_cells(Level& level, float weight, Index begin, Index end) {
  const Layout& layout = level.shape.layout;
  std::array<const float*, Dim> lower{};
  std::array<const float*, Dim> upper{};
  std::array<Index, Dim> stride{};
  for (int axis = 0; axis < Dim; ++axis) {
    lower[axis] = level.matrix.lower(axis);
    upper[axis] = level.matrix.upper(axis);
    stride[axis] = layout.stride(axis);
  }
  const float* row_sum = level.matrix.centre();
  const float* inverse = level.inverse_diagonal.data();
  const float* rhs = level.rhs.data();
  const float* x = level.solution.data();
  float* result = level.swept.data();
  INGOT_SIMD
  for (Index n = begin; n < end; ++n) {
    float residual = rhs[n] - row_sum[n] * x[n];
    for (int a = 0; a < Dim; ++a) {
      residual -= lower[a][n] * (x[n - stride[a]] - x[n]) + upper[a][n] * (x[n + stride[a]] - x[n]);
    }
    result[n] = Smooth ? x[n] + weight * inverse[n] * residual : (inverse[n] > 0 ? residual : 0);
  }
}

template <bool Smooth>
void relax(Level& level, float weight, bool exchange) {
  const Layout& layout = level.shape.layout;
  const Rows rows = layout.rows();
  const auto relax_rows = [&](std::size_t first, std::size_t count) {
    layout.for_each_span(rows.subspan(first, count), [&](Index begin, Index end) {
      end = std::min(begin + (end - begin + lanes - 1) / lanes * lanes, rows.back().end());
      (layout.dim() == 2 ? relax_cells<2, Smooth> : relax_cells<3, Smooth>)(level, weight, begin,
                                                                            end);
    });
  };
  if (!level.shape.smooths_alone) return level.halo.overlap(level.solution, relax_rows);
  if (exchange) level.halo.exchange(level.solution);
  relax_rows(0, rows.size());
  const float* x = level.solution.data();
  std::copy(x, x + rows.front().start, level.swept.data());
  std::copy(x + rows.back().end(), x + layout.padded_cells(),
            level.swept.data() + rows.back().end());
}

}  // namespace

Level::Level(LevelShape planned, bool symmetric)
    : shape(std::move(planned)),
      halo(shape.comm, shape.layout, shape.neighbours),
      matrix(shape.layout,
             symmetric ? BasicStencil<float>::symmetric : BasicStencil<float>::general),
      inverse_diagonal(shape.layout),
      rhs(shape.layout),
      solution(shape.layout),
      swept(shape.layout) {}

void Level::sum_diagonal() {
  const Layout& layout = shape.layout;
  float* sum = inverse_diagonal.data();
  for (const Row row : layout.rows()) {
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const float* so_far = axis == 0 ? matrix.centre() : sum;
      const float* lower = matrix.lower(axis);
      const float* upper = matrix.upper(axis);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) sum[n] = so_far[n] - lower[n] - upper[n];
    }
  }
}

void Level::invert_diagonal() {
  float* inverse = inverse_diagonal.data();
  for (const Span span : shape.layout.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) {
      inverse[n] = (inverse[n] > 0 ? 1.0F : 0.0F) / greater(inverse[n], least_diagonal);
    }
  }
}

void Level::start(float weight) {
  const float* inverse = inverse_diagonal.data();
  const float* given = rhs.data();
  float* x = solution.data();
  for (const Span span : shape.layout.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) x[n] = weight * inverse[n] * given[n];
  }
}

void Level::sweep(float weight, bool exchange) { relax<true>(*this, weight, exchange); }

void Level::find_residual(bool exchange) { relax<false>(*this, 0, exchange); }

}  // namespace ingot
