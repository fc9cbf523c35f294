#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/files.hpp"

namespace ingot {

/// One line of text cells, quoted as needed. A cell that a spreadsheet would run as a formula gets
/// an apostrophe in front.
std::string csv_line(const std::vector<std::string>& cells);

/// A table of numbers that grows by rows, with the time in its first column. One rank owns it.
class CsvLog {
 public:
  /// With `keep_until`, the rows of an existing file up to that time stay, and so do its columns.
  CsvLog(fs::path file, const std::vector<std::string>& columns, std::optional<double> keep_until);

  /// One value for each column given above; the last may be a plain `word`. It stays in memory
  /// until flush().
  void add_row(std::span<const double> values, std::string_view word = {});
  void flush(bool durable);

 private:
  fs::path file_;
  std::vector<int> source_;  ///< for each column of the file, its place in a row, or -1
  std::string pending_;
};

}  // namespace ingot
