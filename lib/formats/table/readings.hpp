// The numbers of one column, in the unit that is wanted.
#pragma once

#include "formats/table/sheet.hpp"

namespace ingot {

struct ColumnRequest {
  std::size_t column;
  /// That of the result. With none, the numbers stay as they are written.
  std::optional<std::string> unit;
  std::string stated{};      ///< the unit or the form of time that a user has given for the column
  std::string remedy{};      ///< how a user can give that
  bool is_variable = false;  ///< whether it is what the others are over, so that it has no codes
};

struct Readings {
  std::vector<double> values;  ///< one for each row; NaN in a gap
  std::string how{};           ///< they were read, such as "in K"
  bool has_unit = false;       ///< whether the file or the user gave one
  Remarks doubts{};
};

/// The least and the greatest, gaps apart.
std::array<double, 2> range_of(const std::vector<double>& values);

/// Clock times become seconds. Throws a bad-input Error where the column cannot be understood.
Readings read_column(const Sheet& sheet, const ColumnRequest& request);

}  // namespace ingot
