#include "assembly/storage.hpp"

#include "grid/simd.hpp"

namespace ingot {

void add_capacity(Rows rows, const Metric& metric, const Field& capacity, double most, double dt,
                  Stencil& matrix) {
  const double rate = 1 / dt;
  const double* held = capacity.data();
  double* centre = matrix.centre();
  for (const Row row : rows) {
    const auto volume = metric.volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      centre[n] += rate * volume[n] * lesser(held[n], most);
    }
  }
}

void blend_fields(const Layout& layout, const Field& from, const Field& to, double share,
                  Field& result) {
  const double* start = from.data();
  const double* end = to.data();
  double* blend = result.data();
  for (const Span span : layout.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) blend[n] = start[n] + share * (end[n] - start[n]);
  }
}

void add_field(const Layout& layout, const Field& term, Field& sum) {
  const double* added = term.data();
  double* result = sum.data();
  for (const Span span : layout.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) result[n] += added[n];
  }
}

}  // namespace ingot
