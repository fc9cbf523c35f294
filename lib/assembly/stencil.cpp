#include "assembly/stencil.hpp"

#include "grid/simd.hpp"

namespace ingot {
namespace {

template <int Dim>
void multiply_rows(const Layout& layout, Rows rows, const Stencil& matrix, const double* x,
                   double* product, Index Row::*first) {
  const StencilArrays<Dim> entries(layout, matrix);
  for (const Row row : rows) {
    const Index shift = row.*first - row.start;
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) product[n + shift] = entries.times(x, n);
  }
}

auto kernel_for(const Layout& layout) {
  return layout.dim() == 2 ? multiply_rows<2> : multiply_rows<3>;
}

}  // namespace

void multiply(const Layout& layout, Rows rows, const Stencil& matrix, const Field& x,
              Field& product) {
  kernel_for(layout)(layout, rows, matrix, x.data(), product.data(), &Row::start);
}

void multiply_packed(const Layout& layout, const Stencil& matrix, const Field& x, double* product) {
  kernel_for(layout)(layout, layout.rows(), matrix, x.data(), product, &Row::packed);
}

}  // namespace ingot
