#include "assembly/storage.hpp"

#include "grid/simd.hpp"

namespace ingot {

void add_capacity(Rows rows, const Metric& metric, const Field& capacity, double dt,
                  Stencil& matrix) {
  const double rate = 1 / dt;
  const double* held = capacity.data();
  double* centre = matrix.centre();
  for (const Row row : rows) {
    const auto volume = metric.volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) centre[n] += rate * volume[n] * held[n];
  }
}

void accumulate(Rows rows, const Metric& metric, const Field& before, const Field& inflow,
                double dt, Field& after) {
  const double* old = before.data();
  const double* gain = inflow.data();
  double* result = after.data();
  for (const Row row : rows) {
    const auto inverse_volume = metric.inverse_volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      result[n] = old[n] + dt * inverse_volume[n] * gain[n];
    }
  }
}

void add_fields(const Layout& layout, const Field& value, const Field& increment, Field& sum) {
  const double* base = value.data();
  const double* change = increment.data();
  double* result = sum.data();
  const Index cells = layout.padded_cells();
  INGOT_SIMD
  for (Index n = 0; n < cells; ++n) result[n] = base[n] + change[n];
}

}  // namespace ingot
