// The time-derivative term of a conserved quantity.
#pragma once

#include "assembly/stencil.hpp"
#include "grid/metric.hpp"

namespace ingot {

/// Adds volume times `capacity`, but no more than `most`, over dt to the centre diagonal.
void add_capacity(Rows rows, const Metric& metric, const Field& capacity, double most, double dt,
                  Stencil& matrix);

/// result = `share` of the way from `from` to `to`, ghosts included.
void blend_fields(const Layout& layout, const Field& from, const Field& to, double share,
                  Field& result);

/// sum += term, ghosts included.
void add_field(const Layout& layout, const Field& term, Field& sum);

}  // namespace ingot
