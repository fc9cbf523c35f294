// The time-derivative term of a conserved quantity.
#pragma once

#include "assembly/stencil.hpp"
#include "grid/metric.hpp"

namespace ingot {

/// Adds volume times `capacity` over dt to the centre diagonal.
void add_capacity(Rows rows, const Metric& metric, const Field& capacity, double dt,
                  Stencil& matrix);

/// after = before + dt inflow / volume.
void accumulate(Rows rows, const Metric& metric, const Field& before, const Field& inflow,
                double dt, Field& after);

/// sum = value + increment, ghosts included.
void add_fields(const Layout& layout, const Field& value, const Field& increment, Field& sum);

}  // namespace ingot
