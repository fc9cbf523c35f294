// Dates and clock times, as they stand in one cell.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace ingot {

struct Stamp {
  /// What the cell itself shows of the order of its date. The last two are firm.
  enum class Date : char { none, short_year, year_last, dotted, year_first, day_first };
  /// `two_fields` is such as 14:05, which may be hours and minutes, or minutes and seconds.
  enum class Time : char { none, two_fields, of_day, minutes, elapsed };

  std::array<short, 3> fields{};  ///< of the date, as written
  Date date = Date::none;
  Time time = Time::none;
  double seconds = 0;  ///< less the offset of its zone. Two fields count as hours and minutes
};

/// From such as 14:05:30.5, 2:05 PM, 01:30.5, 2024-03-01T10:00:00+01:00, 1.3.24 or 3 Mar 2024 8:00.
std::optional<Stamp> stamp_in(std::string_view cell);

}  // namespace ingot
