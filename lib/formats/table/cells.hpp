// The cells of delimited text.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ingot {

using TextCells = std::vector<std::string_view>;

/// Without quotes and outer blanks. A blank as the separator stands for any run of blanks.
void split_cells(std::string_view line, char separator, TextCells& cells);
TextCells split_cells(std::string_view line, char separator);

/// How many there are without the empty ones at the end.
std::size_t filled_width(const TextCells& cells);

enum class CellKind : char {
  blank,  ///< empty, or what programs write for a missing value
  fault,  ///< what loggers write for a broken sensor, such as OPEN
  number,
  clock,
  text
};

CellKind kind_of(std::string_view cell);

inline bool is_value(CellKind kind) { return kind == CellKind::number || kind == CellKind::clock; }

struct CellNumber {
  double value;
  std::string_view unit{};  ///< as in 23.5 C
};

/// With a decimal point or a decimal comma.
std::optional<CellNumber> number_in(std::string_view cell);

}  // namespace ingot
