#include "solve/multigrid.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Raising the row sums to this share of the diagonal stops an all-Neumann problem from magnifying
/// single-precision rounding along its constant mode.
constexpr double least_row_sum = 1e-8;

/// A little over the one that is always safe; convection in these matrices is mild enough.
constexpr double safe_weight = 1.2;

template <class Result>
Result& row_sums_of(Level& level) {
  return level.matrix.centre_field();
}

/// From a link's own cell to the other.
float rise(const std::vector<Level>& grids, const BodyLinks::Link& link) {
  return grids[link.other.body].solution[link.other.cell] -
         grids[link.own.body].solution[link.own.cell];
}

// The eigenvalues of the Jacobi-scaled matrix that a coarse grid cannot see lie in [1/dim, 2]. With
// convection they leave the real axis, where only weights up to one are safe.
std::vector<float> sweep_weights(int count, int dim, bool symmetric) {
  const double low = 1.0 / dim;
  std::vector<float> weights;
  for (int sweep = 0; sweep < count; ++sweep) {
    const double angle = std::numbers::pi * (sweep + 0.5) / count;
    const double weight = 2 / (2 + low + (2 - low) * std::cos(angle));
    weights.push_back(static_cast<float>(symmetric ? weight : std::min(weight, safe_weight)));
  }
  return weights;
}

}  // namespace

void Multigrid::make_levels(bool symmetric, const MatrixTraits& traits) {
  const BodyMap* bodies = traits.bodies;
  // Rows that are scaled to a unit diagonal do not bear the many levels of pairing by width.
  const std::vector<LevelShape> shapes = plan_levels(grid_, !traits.fixed_rows);
  tiers_.resize(shapes.size());
  tiers_.front().grids.emplace_back(shapes.front(), symmetric);
  if (bodies != nullptr && bodies->count > 1 && !symmetric) {
    split_.emplace(grid_, *bodies);
    tiers_.front().links = BodyLinks(grid_.layout(), *bodies);
  }
  for (std::size_t depth = 1; depth < shapes.size(); ++depth) {
    Tier& tier = tiers_[depth];
    for (int body = 0; body < (split_ ? bodies->count : 1); ++body)
      tier.grids.emplace_back((split_ ? split_->shapes(body) : shapes)[depth], symmetric);
    if (split_) tier.links = tiers_[depth - 1].links.coarsened(shapes[depth - 1], shapes[depth]);
  }
  // The pressure has no storage to keep errors local, and would need an iteration more.
  if (symmetric) finest().shape.smooths_alone = false;
  weights_ = sweep_weights(sweeps_, grid_.dim(), symmetric);
}

void Multigrid::load_couplings(const Stencil& matrix) {
  Level& level = finest();
  const Layout& layout = level.shape.layout;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    for (int side = 0; side < level.matrix.stored_sides(); ++side) {
      const double* from = matrix.diagonal(1 + 2 * axis + side);
      for (const auto [first, end] : layout.spans())
        std::copy(from + first, from + end, level.matrix.side_field(axis, side).data() + first);
    }
  }
}

void Multigrid::load_row_sums(const Stencil& matrix, double least_share) {
  Level& level = finest();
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
      const double sum = greater(centre[n] + couplings, least_share * centre[n]);
      // A cell without couplings (solid) is left out, or it would pin its whole group.
      row_sum[n] = static_cast<float>(couplings < 0 ? sum : 0);
    }
  }
}

// A coupling to a fixed unknown belongs in the row sum. Left as a coupling, it would vanish
// whenever both cells join one group, and coarse levels would not feel the wall.
void Multigrid::detach_fixed_rows() {
  Level& level = finest();
  const Layout& layout = level.shape.layout;
  invert_diagonals(0);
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

void Multigrid::coarsen(std::size_t depth) {
  Tier& fine = tiers_[depth - 1];
  Tier& coarse = tiers_[depth];
  const bool splits = split_ && depth == 1;
  if (splits) fine.links.load(finest().matrix);
  for (int body = 0; body < std::ssize(coarse.grids); ++body) {
    Level& to = coarse.grids[body];
    const BasicStencil<float>& from =
        splits ? split_->matrix_of(body, finest()) : fine.grids[body].matrix;
    coarsen_matrix(splits ? split_->shapes(body).front() : fine.grids[body].shape, from, to.shape,
                   to.halo, gathered_, to.matrix);
    if (!split_) return;
    exchange_couplings(to.halo, to.matrix);
    fine.links.lengthen(body, from);
  }
  fine.links.sum_into(fine.grids.front().shape, coarse.grids.front().shape, coarse.links);
}

void Multigrid::restrict_to(std::size_t depth, const Values& (*source)(Level&),
                            Values& (*target)(Level&)) {
  for (int body = 0; body < std::ssize(tiers_[depth].grids); ++body) {
    Level& coarse = tiers_[depth].grids[body];
    if (split_ && depth == 1) {
      split_->restrict_sum(body, source(finest()), coarse.shape, target(coarse));
    } else {
      Level& fine = tiers_[depth - 1].grids[body];
      restrict_sum(fine.shape, source(fine), coarse.shape, target(coarse));
    }
  }
}

void Multigrid::prolong_from(std::size_t depth) {
  for (int body = 0; body < std::ssize(tiers_[depth].grids); ++body) {
    const Level& coarse = tiers_[depth].grids[body];
    if (split_ && depth == 1) {
      split_->prolong_add(body, coarse.shape, coarse.solution, finest().solution);
    } else {
      Level& fine = tiers_[depth - 1].grids[body];
      prolong_add(coarse.shape, coarse.solution, fine.shape, fine.solution);
    }
  }
}

// On the finest level the links are part of the matrix already.
void Multigrid::invert_diagonals(std::size_t depth) {
  std::vector<Level>& grids = tiers_[depth].grids;
  for (Level& level : grids) level.sum_diagonal();
  if (depth > 0) {
    tiers_[depth].links.for_each([&](const BodyLinks::Link& link, float conductance) {
      grids[link.own.body].inverse_diagonal[link.own.cell] += conductance;
    });
  }
  for (Level& level : grids) level.invert_diagonal();
}

void Multigrid::set_up(const Stencil& matrix, const MatrixTraits& traits) {
  [[maybe_unused]] const FlushDenormals fast_tails;
  const bool new_couplings = !traits.same_couplings || centre_ == nullptr;
  if (tiers_.empty()) make_levels(matrix.is_symmetric(), traits);
  centre_ = matrix.centre();
  if (new_couplings) load_couplings(matrix);
  load_row_sums(matrix,
                traits.pulled_cells > 0 ? std::numeric_limits<float>::lowest() : least_row_sum);
  if (traits.fixed_rows) detach_fixed_rows();
  for (std::size_t depth = 1; depth < tiers_.size(); ++depth) {
    new_couplings ? coarsen(depth)
                  : restrict_to(depth, row_sums_of<const Values>, row_sums_of<Values>);
  }
  for (std::size_t depth = 0; depth < tiers_.size(); ++depth) invert_diagonals(depth);
}

void Multigrid::smooth(std::size_t depth, std::size_t sweep, bool exchange) {
  std::vector<Level>& grids = tiers_[depth].grids;
  const float weight = weights_[sweep];
  for (Level& level : grids) level.sweep(weight, exchange);
  if (depth > 0) {
    tiers_[depth].links.for_each([&](const BodyLinks::Link& link, float conductance) {
      Level& level = grids[link.own.body];
      level.swept[link.own.cell] +=
          weight * level.inverse_diagonal[link.own.cell] * conductance * rise(grids, link);
    });
  }
  for (Level& level : grids) std::swap(level.solution, level.swept);
}

void Multigrid::find_residual(std::size_t depth, bool exchange) {
  std::vector<Level>& grids = tiers_[depth].grids;
  for (Level& level : grids) level.find_residual(exchange);
  if (depth == 0) return;
  tiers_[depth].links.for_each([&](const BodyLinks::Link& link, float conductance) {
    grids[link.own.body].swept[link.own.cell] += conductance * rise(grids, link);
  });
}

// Each body is one cell here. Eliminating a body passes its couplings and its row sum on to its
// neighbours, so nothing is subtracted.
void Multigrid::solve_coarsest() {
  std::vector<Level>& grids = tiers_.back().grids;
  if (grids.size() == 1) return grids.front().start(1);
  const Index cell = grids.front().shape.layout.at({});
  const std::size_t count = grids.size();
  std::array<std::array<double, BodyMap::most>, BodyMap::most> tie{};
  std::array<double, BodyMap::most> row_sum{}, rhs{}, inverse{};
  tiers_.back().links.for_each([&](const BodyLinks::Link& link, float conductance) {
    tie[link.own.body][link.other.body] += conductance;
  });
  for (std::size_t n = 0; n < count; ++n) {
    row_sum[n] += grids[n].matrix.centre()[cell];
    rhs[n] += grids[n].rhs[cell];
    const double diagonal = std::accumulate(&tie[n][n] + 1, tie[n].data() + count, row_sum[n]);
    inverse[n] = diagonal > 0 ? 1 / diagonal : 0;
    for (std::size_t row = n + 1; row < count; ++row) {
      const double share = tie[row][n] * inverse[n];
      row_sum[row] += share * row_sum[n];
      rhs[row] += share * rhs[n];
      for (std::size_t m = n + 1; m < count; ++m) tie[row][m] += share * tie[n][m];
    }
  }
  for (std::size_t n = count; n-- > 0;) {
    for (std::size_t m = n + 1; m < count; ++m) rhs[n] += tie[n][m] * grids[m].solution[cell];
    grids[n].solution[cell] = static_cast<float>(rhs[n] * inverse[n]);
  }
}

void Multigrid::cycle() {
  const std::size_t coarsest = tiers_.size() - 1;
  for (std::size_t depth = 0; depth < coarsest; ++depth) {
    for (Level& level : tiers_[depth].grids) level.start(weights_.front());
    for (std::size_t sweep = 1; sweep < weights_.size(); ++sweep) smooth(depth, sweep, false);
    find_residual(depth, true);
    restrict_to(
        depth + 1, [](Level& level) -> const Values& { return level.swept; },
        [](Level& level) -> Values& { return level.rhs; });
  }
  solve_coarsest();
  for (std::size_t depth = coarsest; depth > 0; --depth) {
    prolong_from(depth);
    for (std::size_t sweep = 0; sweep < weights_.size(); ++sweep)
      smooth(depth - 1, sweep, sweep == 0);
  }
}

void Multigrid::apply(Rows rows, const Field& residual, Field& correction) {
  [[maybe_unused]] const FlushDenormals fast_tails;
  Level& level = finest();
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
