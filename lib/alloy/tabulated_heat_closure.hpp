#pragma once

#include "alloy/closure.hpp"

namespace ingot {

/// Gives any closure specific heats that vary with temperature. For each cell it finds, by Newton's
/// method, the enthalpy at which `linear` has the phases that hold the cell's true enthalpy.
std::shared_ptr<const Closure> with_tabulated_heat(std::shared_ptr<const Closure> linear,
                                                   const Alloy& alloy);

}  // namespace ingot
