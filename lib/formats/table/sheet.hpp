// Delimited text as spreadsheets and loggers save it: with tabs, semicolons, commas, bars or blanks
// between cells, titles above the headings, a row of units, comments, and decimal commas.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ingot {

struct Sheet {
  struct Column {
    std::string heading;  ///< in full; it may be empty
    std::string name;     ///< the same without its unit
    std::string unit;     ///< from the heading or the row under it
  };
  struct Record {
    int line;
    std::vector<std::string> cells;  ///< one for each column
  };

  /// `file` is what errors call the text. They are of bad input.
  Sheet(const std::string& text, std::string file);

  /// By its heading or name in any letter case, or by its number from 1.
  [[nodiscard]] std::size_t find(const std::string& wanted) const;
  /// Those that hold numbers or clock times.
  [[nodiscard]] std::vector<std::size_t> numeric_columns() const;
  [[nodiscard]] std::string listed() const;

  /// For each record, its value in `unit`, or NaN for an empty cell. Clock times and dates become
  /// seconds from the first.
  [[nodiscard]] std::vector<double> values(std::size_t column, const std::string& unit) const;

  [[noreturn]] void fail(const Record& record, const std::string& reason) const;

  std::string name;
  std::vector<Column> columns;
  std::vector<Record> records;
};

}  // namespace ingot
