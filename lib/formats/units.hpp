// Units as people write them. A wanted `unit` is written as in the key table.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace ingot {

/// Whether two spellings mean one unit.
bool same_unit(const std::string& one, const std::string& other);

/// The factor and the offset that turn a number in `given` into one in `unit`, if it fits.
std::optional<std::array<double, 2>> find_conversion(const std::string& given,
                                                     const std::string& unit);

/// Whether it is a unit of anything, also of what ingot has no use for.
bool is_known_unit(const std::string& text);

/// Such as mV: that of a sensor's signal, and not of what it measures.
bool is_signal_unit(const std::string& text);

/// `unit`, and the usual ones of those that convert to it.
std::vector<std::string> units_that_fit(const std::string& unit);

}  // namespace ingot
