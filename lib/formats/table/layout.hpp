// Which lines of a text are the rows of its table.
#pragma once

#include <cstdint>

#include "formats/remarks.hpp"
#include "formats/table/cells.hpp"

namespace ingot {

/// A place in a text. It spans several lines only if a quoted cell does.
struct TextLine {
  int number;
  std::uint32_t start, length;

  [[nodiscard]] std::string_view in(std::string_view text) const {
    return text.substr(start, length);
  }
};

struct TableLayout {
  char separator = ',';
  std::size_t width = 0;          ///< of the usual row, up to its last value
  std::vector<TextLine> rows{};   ///< empty if no line has two values
  std::vector<TextLine> above{};  ///< what precedes them, nearest first
  std::vector<TextLine> below{};  ///< the first few lines after them
  Remarks remarks{};              ///< on the other lines
};

/// The commonest pattern of numbers, times and words shows what a row is. Of several tables in one
/// text, the largest is taken.
TableLayout find_layout(std::string_view text);

bool is_comment_line(std::string_view line);

/// Such as "line 4" or "lines 4, 9, 12 and 3 more".
std::string line_list(const std::vector<int>& numbers);

}  // namespace ingot
