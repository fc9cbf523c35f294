// The console's tables and .exp files of Thermo-Calc.
#pragma once

#include <optional>

#include "formats/remarks.hpp"

namespace ingot {

struct ConvertedTable {
  std::string text;          ///< with tabs, under one row of headings
  std::vector<int> origins;  ///< for each of its lines, the number of the line that it came from
  Remarks remarks;
};

/// With a column for each quantity of any phase region or curve, and the rows in the order of the
/// temperature. None for any other text.
std::optional<ConvertedTable> thermo_calc_as_table(const std::string& text);

}  // namespace ingot
