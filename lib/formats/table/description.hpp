// How a table has been understood, for its user.
#pragma once

#include "formats/table/sheet.hpp"

namespace ingot {

/// Such as "12 rows on lines 4 to 15, with commas between cells, under the headings of line 3".
std::string describe_rows(const Sheet& sheet);

struct ColumnSummary {
  std::string kind;    ///< time, temperature, counter, number, text or empty
  std::string how{};   ///< it is read; empty if as it stands
  std::string unit{};  ///< of `range`
  std::size_t values = 0;
  std::array<double, 2> range = {NAN, NAN};
  Remarks doubts{};
  std::string error{};  ///< why it cannot be used
};

/// Times are in seconds and temperatures in Celsius; other numbers stay as they are.
ColumnSummary summarize_column(const Sheet& sheet, std::size_t column);

}  // namespace ingot
