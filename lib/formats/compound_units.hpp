#pragma once

#include <optional>
#include <string>

namespace ingot {

/// The factor from one product of powers of units to another, such as from "btu/(hr ft f)" to
/// "w m-1 k-1". Both are in lower case and ASCII. All that follows a slash divides, and degrees
/// are differences.
std::optional<double> compound_factor(const std::string& given, const std::string& unit);

/// Whether it is such a product at all.
bool is_compound_unit(const std::string& given);

}  // namespace ingot
