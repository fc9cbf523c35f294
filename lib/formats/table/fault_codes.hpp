// Numbers that loggers write in place of a reading, as when a thermocouple is open.
#pragma once

#include <optional>
#include <vector>

namespace ingot {

/// Turns them into NaN, and returns their rows. A number that could also be a reading is a code
/// only if it lies far from all others.
std::vector<std::size_t> blank_fault_codes(std::vector<double>& values, bool is_temperature);

/// One that stands out among temperatures, but is too like a reading to be dropped.
std::optional<double> possible_fault_code(const std::vector<double>& values);

}  // namespace ingot
