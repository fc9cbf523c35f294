// From a column of dates and clock times to seconds.
#pragma once

#include <string>

#include "formats/remarks.hpp"
#include "formats/table/clock.hpp"

namespace ingot {

struct Timeline {
  std::vector<double> seconds;  ///< NaN for a stamp that is empty
  std::string how;              ///< they were read
  std::string doubt{};
  std::optional<std::size_t> bad_row{};  ///< where `doubt` makes it unreadable
};

/// Dates and times of day count from the first. `hint` is text that may show their form, by such
/// as "mm:ss", "d/m/y" or "elapsed".
Timeline make_timeline(const std::vector<Stamp>& stamps, const std::string& hint);

/// Where a logger is faster than its clock, spreads the rows of each second or minute evenly over
/// it. Returns whether there were any.
bool spread_repeats(std::vector<double>& seconds);

/// Whether a user's text states such a form.
bool is_clock_form(const std::string& text);

}  // namespace ingot
