#pragma once

#include "input/case.hpp"

namespace ingot {

/// As JSON: the resolved case, the unit and range of each of its numbers, how its alloy freezes,
/// and its regions on a few planes. One rank makes it, whatever the size of the grid.
std::string describe_case(const Case& input);

}  // namespace ingot
