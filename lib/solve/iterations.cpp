#include "solve/iterations.hpp"

#include <cmath>

#include "assembly/storage.hpp"
#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

bool is_met(const StoppingRule& rule, double residual_squares, double rhs_squares) {
  return residual_squares <=
         std::max(rule.relative * rule.relative * rhs_squares, rule.absolute * rule.absolute);
}

/// Exchanges the ghosts of `field`, and visits the system's rows; if it can, while they travel.
template <class Visit>
void with_ghosts(const FieldSystem& system, Field& field, Visit visit) {
  if (const Rows all = system.grid.layout().rows(); system.rows.data() == all.data()) {
    return system.grid.halo().overlap(field, [&](std::size_t first, std::size_t count) {
      visit(system.rows.subspan(first, count));
    });
  }
  system.grid.halo().exchange(field);
  visit(system.rows);
}

/// Adds to `squares` those of the residual, and of the right-hand side.
template <int Dim>
void find_residual(const FieldSystem& system, Rows rows, const double* x, double* residual,
                   std::array<double, 2>& squares) {
  const StencilArrays<Dim> matrix(system.grid.layout(), system.matrix);
  const double* rhs = system.rhs.data();
  double left = 0;
  double whole = 0;
  for (const Row row : rows) {
#pragma omp simd reduction(+ : left, whole)
    for (Index n = row.start; n < row.end(); ++n) {
      const double difference = rhs[n] - matrix.times(x, n);
      residual[n] = difference;
      left += difference * difference;
      whole += rhs[n] * rhs[n];
    }
  }
  squares = {squares[0] + left, squares[1] + whole};
}

/// Inner products of the residual r, z = P r, w = A z, and the last q = A p. They give the next
/// direction, the step along it, and the norm of the residual after that step.
struct Products {
  double rr, rz, rw, rq, zw, zq, ww, wq, qq;
};

/// One long loop folds its sums once. It runs through ghosts, where r, w and q are zero.
void add_inner_products(Span span, const double* r, const double* z, const double* q,
                        const double* w, Products& sums) {
  double rr = 0, rz = 0, rw = 0, rq = 0, zw = 0, zq = 0, ww = 0, wq = 0, qq = 0;
#pragma omp simd reduction(+ : rr, rz, rw, rq, zw, zq, ww, wq, qq)
  for (Index n = span.first; n < span.end; ++n) {
    rr += r[n] * r[n];
    rz += r[n] * z[n];
    rw += r[n] * w[n];
    rq += r[n] * q[n];
    zw += z[n] * w[n];
    zq += z[n] * q[n];
    ww += w[n] * w[n];
    wq += w[n] * q[n];
    qq += q[n] * q[n];
  }
  sums = {sums.rr + rr, sums.rz + rz, sums.rw + rw, sums.rq + rq, sums.zw + zw,
          sums.zq + zq, sums.ww + ww, sums.wq + wq, sums.qq + qq};
}

template <int Dim>
void add_products(const FieldSystem& system, Rows rows, const double* r, const double* z,
                  const double* q, double* w, Products& sums) {
  const StencilArrays<Dim> matrix(system.grid.layout(), system.matrix);
  for (const Row row : rows) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) w[n] = matrix.times(z, n);
  }
  system.grid.layout().for_each_span(rows, [&](Index first, Index end) {
    add_inner_products({first, end}, r, z, q, w, sums);
  });
}

/// A residual may rise at first, but not its square by this factor.
constexpr double diverged = 1e12;

/// A squared norm that is found from those products is good to this share of the one before it.
constexpr double product_rounding = 1e-13;

}  // namespace

Iterated iterate_richardson(const FieldSystem& system, const StoppingRule& rule, Field& solution) {
  const Loan residual = system.fields.borrow("residual");
  const Loan correction = system.fields.borrow("correction");
  const auto kernel = system.grid.dim() == 2 ? find_residual<2> : find_residual<3>;
  solution.fill(0, system.grid.layout());
  system.preconditioner.apply(system.rows, system.rhs, solution);
  for (int iteration = 1;; ++iteration) {
    std::array<double, 2> squares{};
    with_ghosts(system, solution, [&](Rows rows) {
      kernel(system, rows, solution.data(), residual->data(), squares);
    });
    if (iteration >= rule.first_test) {
      sum_over_ranks(system.grid.comm(), squares);
      if (!(squares[0] <= diverged * squares[1])) return {iteration, false};
      if (is_met(rule, squares[0], squares[1])) return {iteration, true};
      if (iteration >= rule.most_iterations) return {iteration, false};
    }
    if (iteration == 1) correction->fill(0, system.grid.layout());
    system.preconditioner.apply(system.rows, *residual, *correction);
    add_field(system.grid.layout(), *correction, solution);
  }
}

Iterated iterate_conjugate_gradients(const FieldSystem& system, const StoppingRule& rule,
                                     Field& solution) {
  const Layout& layout = system.grid.layout();
  const Loan residual = system.fields.borrow("residual");
  const Loan correction = system.fields.borrow("correction");
  const Loan product = system.fields.borrow("matrix times correction");
  const Loan direction = system.fields.borrow("direction");
  const Loan response = system.fields.borrow("matrix times direction");
  for (Field* field : {&solution, &*residual, &*correction, &*product, &*direction, &*response})
    field->fill(0, layout);
  double* x = solution.data();
  double* r = residual->data();
  const double* z = correction->data();
  double* w = product->data();
  double* p = direction->data();
  double* q = response->data();
  for (const Row row : system.rows)
    std::copy_n(system.rhs.data() + row.start, row.length, r + row.start);
  const auto kernel = layout.dim() == 2 ? add_products<2> : add_products<3>;
  double rhs_squares = 0;
  double curvature = 1;  // p A p
  for (int iteration = 1; iteration <= rule.most_iterations; ++iteration) {
    system.preconditioner.apply(system.rows, *residual, *correction);
    Products own{};
    with_ghosts(system, *correction, [&](Rows rows) {
      layout.for_each_tile(rows, [&](Rows tile) { kernel(system, tile, r, z, q, w, own); });
    });
    const Products dot = summed_over_ranks(system.grid.comm(), own);
    if (iteration == 1) rhs_squares = dot.rr;
    if (std::isfinite(dot.rr) && is_met(rule, dot.rr, rhs_squares)) return {iteration - 1, true};

    const double kept = -dot.zq / curvature;
    curvature = dot.zw + kept * dot.zq;
    if (!(curvature > 0)) return {iteration, false};
    const double length = dot.rz / curvature;
    for (const Span span : layout.spans()) {
      INGOT_SIMD
      for (Index n = span.first; n < span.end; ++n) {
        p[n] = z[n] + kept * p[n];
        q[n] = w[n] + kept * q[n];
        x[n] += length * p[n];
        r[n] -= length * q[n];
      }
    }
    const double left = dot.rr - 2 * length * (dot.rw + kept * dot.rq) +
                        length * length * (dot.ww + 2 * kept * dot.wq + kept * kept * dot.qq);
    if (is_met(rule, left + product_rounding * dot.rr, rhs_squares)) return {iteration, true};
  }
  return {rule.most_iterations, false};
}

}  // namespace ingot
