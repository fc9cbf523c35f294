#pragma once

#include "input/node.hpp"

namespace ingot {

/// Checks a case against the key table, and returns it with canonical names and choices, numbers in
/// the table's units, and every default filled in.
Node resolve(const Node& document);

}  // namespace ingot
