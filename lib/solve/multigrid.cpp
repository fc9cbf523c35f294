#include "solve/multigrid.hpp"

#include <cmath>
#include <numbers>

#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Raising the row sums to this share of the diagonal stops an all-Neumann problem from magnifying
/// single-precision rounding along its constant mode.
constexpr double least_row_sum = 1e-8;

/// A little over the one that is always safe; convection in these matrices is mild enough.
constexpr double safe_weight = 1.2;

/// Keeps the inverse finite in single precision.
constexpr float least_diagonal = 1e-30F;

}  // namespace

Multigrid::Level::Level(LevelShape planned, bool symmetric)
    : shape(std::move(planned)),
      halo(shape.comm, shape.layout, shape.neighbours),
      matrix(shape.layout,
             symmetric ? BasicStencil<float>::symmetric : BasicStencil<float>::general),
      inverse_diagonal(shape.layout),
      rhs(shape.layout),
      solution(shape.layout),
      swept(shape.layout) {}

void Multigrid::make_levels(bool symmetric) {
  for (LevelShape& shape : plan_levels(grid_)) levels_.emplace_back(std::move(shape), symmetric);
  // The pressure has no storage to keep errors local, and would need an iteration more.
  if (symmetric) levels_.front().shape.smooths_alone = false;
  // The eigenvalues of the Jacobi-scaled matrix that a coarse grid cannot see lie in [1/dim, 2].
  // With convection they leave the real axis, where only weights up to one are safe.
  const double low = 1.0 / grid_.dim();
  for (int sweep = 0; sweep < sweeps_; ++sweep) {
    const double angle = std::numbers::pi * (sweep + 0.5) / sweeps_;
    const double weight = 2 / (2 + low + (2 - low) * std::cos(angle));
    weights_.push_back(static_cast<float>(symmetric ? weight : std::min(weight, safe_weight)));
  }
}

void Multigrid::load_couplings(const Stencil& matrix) {
  Level& level = levels_.front();
  const Layout& layout = level.shape.layout;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    for (int side = 0; side < level.matrix.stored_sides(); ++side) {
      const double* from = matrix.diagonal(1 + 2 * axis + side);
      for (const auto [first, end] : layout.spans())
        std::copy(from + first, from + end, level.matrix.side_field(axis, side).data() + first);
    }
  }
}

void Multigrid::load_row_sums(const Stencil& matrix) {
  Level& level = levels_.front();
  const Layout& layout = level.shape.layout;
  // In 2D the last pair repeats the second and has no weight.
  const int last = layout.dim() - 1;
  const double third = layout.dim() - 2;
  const std::array sides = {matrix.lower(0), matrix.upper(0),    matrix.lower(1),
                            matrix.upper(1), matrix.lower(last), matrix.upper(last)};
  const double* centre = matrix.centre();
  float* row_sum = level.matrix.centre();
  for (const Row row : layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double couplings = sides[0][n] + sides[1][n] + sides[2][n] + sides[3][n] +
                               third * (sides[4][n] + sides[5][n]);
      const double sum = greater(centre[n] + couplings, least_row_sum * centre[n]);
      // A cell without couplings (solid) is left out, or it would pin its whole group.
      row_sum[n] = static_cast<float>(couplings < 0 ? sum : 0);
    }
  }
}

void Multigrid::invert_diagonal(Level& level) {
  const Layout& layout = level.shape.layout;
  float* inverse = level.inverse_diagonal.data();
  for (const Row row : layout.rows()) {
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const float* so_far = axis == 0 ? level.matrix.centre() : inverse;
      const float* lower = level.matrix.lower(axis);
      const float* upper = level.matrix.upper(axis);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) inverse[n] = so_far[n] - lower[n] - upper[n];
    }
  }
  for (const Span span : layout.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) {
      inverse[n] = (inverse[n] > 0 ? 1.0F : 0.0F) / greater(inverse[n], least_diagonal);
    }
  }
}

// A coupling to a fixed unknown belongs in the row sum. Left as a coupling, it would vanish
// whenever both cells join one group, and coarse levels would not feel the wall.
void Multigrid::detach_fixed_rows() {
  Level& level = levels_.front();
  const Layout& layout = level.shape.layout;
  invert_diagonal(level);
  level.halo.exchange(level.inverse_diagonal);
  const float* inverse = level.inverse_diagonal.data();
  float* row_sum = level.matrix.centre();
  for (int index = 1; index <= 2 * layout.dim(); ++index) {
    const Index reach = layout.at(reached_by(index, {})) - layout.at({});
    float* coupling = level.matrix.diagonal(index);
    for (const Row row : layout.rows()) {
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const float fixed = inverse[n + reach] > 0 ? 0 : coupling[n];
        row_sum[n] -= fixed;
        coupling[n] -= fixed;
      }
    }
  }
  level.inverse_diagonal.fill(0);
}

void Multigrid::set_up(const Stencil& matrix, const MatrixTraits& traits) {
  [[maybe_unused]] const FlushDenormals fast_tails;
  const bool new_couplings = !traits.same_couplings || centre_ == nullptr;
  if (levels_.empty()) make_levels(matrix.is_symmetric());
  centre_ = matrix.centre();
  if (new_couplings) load_couplings(matrix);
  load_row_sums(matrix);
  if (traits.fixed_rows) detach_fixed_rows();
  for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
    Level& fine = levels_[depth - 1];
    Level& coarse = levels_[depth];
    if (new_couplings) {
      coarsen_matrix(fine.shape, fine.matrix, coarse.shape, coarse.halo, gathered_, coarse.matrix);
    } else {
      restrict_sum(fine.shape, fine.matrix.centre_field(), coarse.shape,
                   coarse.matrix.centre_field());
    }
  }
  for (Level& level : levels_) invert_diagonal(level);
}

/// Finds the residual or, if `Smooth`, the solution after one Jacobi sweep. One loop runs through
/// the ghosts between rows too: they have no inverse diagonal, and so do not change.
template <int Dim, bool Smooth>
void Multigrid::relax_cells(Level& level, float weight, Index begin, Index end) {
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

/// Where ranks smooth alone, the ghosts keep their values unless an `exchange` is asked for.
template <bool Smooth>
void Multigrid::relax(Level& level, float weight, bool exchange) {
  const Layout& layout = level.shape.layout;
  const Rows rows = layout.rows();
  const auto relax_rows = [&](std::size_t first, std::size_t count) {
    layout.for_each_span(rows.subspan(first, count), [&](Index begin, Index end) {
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

void Multigrid::smooth(Level& level, float weight, bool exchange) {
  relax<true>(level, weight, exchange);
  std::swap(level.solution, level.swept);
}

void Multigrid::cycle() {
  const std::size_t coarsest = levels_.size() - 1;
  for (std::size_t depth = 0; depth <= coarsest; ++depth) {
    Level& level = levels_[depth];
    const float weight = depth == coarsest ? 1 : weights_.front();
    const float* inverse = level.inverse_diagonal.data();
    const float* rhs = level.rhs.data();
    float* x = level.solution.data();
    for (const Span span : level.shape.layout.spans()) {
      INGOT_SIMD
      for (Index n = span.first; n < span.end; ++n) x[n] = weight * inverse[n] * rhs[n];
    }
    if (depth == coarsest) break;
    for (std::size_t sweep = 1; sweep < weights_.size(); ++sweep)
      smooth(level, weights_[sweep], false);
    relax<false>(level, 0, true);
    restrict_sum(level.shape, level.swept, levels_[depth + 1].shape, levels_[depth + 1].rhs);
  }
  for (std::size_t depth = coarsest; depth > 0; --depth) {
    Level& level = levels_[depth - 1];
    prolong_add(levels_[depth].shape, levels_[depth].solution, level.shape, level.solution);
    for (std::size_t sweep = 0; sweep < weights_.size(); ++sweep)
      smooth(level, weights_[sweep], sweep == 0);
  }
}

void Multigrid::apply(Rows rows, const Field& residual, Field& correction) {
  [[maybe_unused]] const FlushDenormals fast_tails;
  Level& level = levels_.front();
  const double* given = residual.data();
  for (const Row row : rows)
    std::copy_n(given + row.start, row.length, level.rhs.data() + row.start);
  cycle();
  const float* inverse = level.inverse_diagonal.data();
  const float* x = level.solution.data();
  const double* centre = centre_;
  double* result = correction.data();
  for (const Row row : rows) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double left_out = given[n] / centre[n];
      const double found = x[n];
      result[n] = static_cast<double>(inverse[n]) > 0 ? found : left_out;
    }
  }
}

}  // namespace ingot
