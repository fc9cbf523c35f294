// The time-derivative term of a conserved quantity.
#pragma once

#include "assembly/stencil.hpp"
#include "grid/metric.hpp"

namespace ingot {

/// Adds volume times `capacity`, but no more than `most`, over dt to the centre diagonal.
void add_capacity(Rows rows, const Metric& metric, const Field& capacity, double most, double dt,
                  Stencil& matrix);

/// sum += term, ghosts included.
void add_field(const Layout& layout, const Field& term, Field& sum);

}  // namespace ingot
