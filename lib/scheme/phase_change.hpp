#pragma once

#include "alloy/microsegregation.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Steps 5, 7 and 8: from `enthalpy` and the concentration of `next`, writes its temperature,
/// liquid fraction, liquid concentration and solid history, and dH/dT. Ghosts are left stale.
void equilibrate(Rows rows, const Alloy& alloy, const State& old, const Field& enthalpy,
                 State& next, Field& capacity);

}  // namespace ingot
