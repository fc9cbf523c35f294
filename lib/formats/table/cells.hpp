// The cells of delimited text.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ingot {

/// Without quotes and outer blanks, and without the empty ones at the end. A blank as the separator
/// stands for any run of blanks.
std::vector<std::string> split_cells(const std::string& line, char separator);

/// Empty, or what programs write for a missing value.
bool is_blank_cell(const std::string& cell);

struct CellNumber {
  double value;
  std::string unit;  ///< as in 23.5 C
};

/// With a decimal point or a decimal comma.
std::optional<CellNumber> number_in(const std::string& cell);

struct ClockTime {
  double seconds;
  bool dated;        ///< whether they count from a fixed day, and not from midnight
  std::string date;  ///< one whose order of day and month is unknown
};

/// From 14:05:30.5 or 2:05 PM, after a date such as 2024-03-01 or 1.3.2024, or none.
std::optional<ClockTime> clock_time_in(const std::string& cell);

}  // namespace ingot
