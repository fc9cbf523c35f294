// Which of the lines above a table name its columns, and which give their units.
#pragma once

#include "formats/table/heading.hpp"
#include "formats/table/layout.hpp"

namespace ingot {

struct Header {
  std::vector<Heading> headings{};  ///< empty if none were found
  std::vector<int> lines{};         ///< on which they stand
  std::size_t cells = 0;            ///< of the row of names, the empty ones included
  /// The nearest line of words, if none could be matched to the columns.
  std::optional<TextLine> unplaced{};
  bool marks_events = false;  ///< whether rows with a negative time are no readings
};

Header find_header(std::string_view text, const TableLayout& layout);

}  // namespace ingot
