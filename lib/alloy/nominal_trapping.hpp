#pragma once

#include "alloy/closure.hpp"
#include "alloy/table.hpp"

namespace ingot {

/// For each of a closure's history fields that holds trapped solute, how much the nominal alloy has
/// trapped when it has frozen without flow down to a primary limit. The others get an empty table.
std::vector<TablePoints> nominal_trapping(const Closure& closure,
                                          const std::vector<SoluteData>& solutes);

}  // namespace ingot
