#pragma once

#include <optional>
#include <string>

namespace ingot {

/// g/mol, by symbol in any letter case.
std::optional<double> atomic_weight(const std::string& symbol);
/// In its usual letter case, if it is a symbol.
std::string element_name(const std::string& name);

}  // namespace ingot
