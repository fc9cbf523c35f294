// A table in a text, as spreadsheets, loggers and instruments save it. It keeps only the text and
// the places of its rows, and reads cells when they are asked for.
#pragma once

#include <cmath>

#include "formats/table/heading.hpp"
#include "formats/table/layout.hpp"

namespace ingot {

struct Column {
  Heading heading{};
  std::size_t numbers = 0, stamps = 0, words = 0;  ///< how many of its cells are each
  bool counts = true;                              ///< whether it is whole numbers that rise by one
  std::string cell_unit{};                   ///< the first that stands in a cell, or beside one
  std::optional<std::size_t> unit_column{};  ///< one that gives its unit row by row
  std::optional<std::size_t> other_half{};   ///< where date and time stand in two columns

  [[nodiscard]] bool is_clock() const { return stamps > numbers; }
  [[nodiscard]] bool has_values() const {
    return numbers + stamps > 0 && numbers + stamps >= words;
  }
};

class Sheet {
 public:
  /// `file` is what errors call the text. They are of bad input. For a text that was made from
  /// another, `origins` has the number in that one of each line.
  Sheet(std::string text, std::string file, const std::vector<int>& origins = {});

  [[nodiscard]] std::size_t rows() const { return layout_.rows.size(); }
  [[nodiscard]] int line_of(std::size_t row) const { return layout_.rows[row].number; }
  [[nodiscard]] char separator() const { return layout_.separator; }
  /// One for each column.
  void cells_of(std::size_t row, TextCells& cells) const;
  [[nodiscard]] std::string cell(std::size_t row, std::size_t column) const;

  /// All that have this heading or name, in any letter case, or this number from 1. It fails if
  /// none has.
  [[nodiscard]] std::vector<std::size_t> find(const std::string& wanted) const;
  /// Those that hold numbers or clock times; a date and its time count once.
  [[nodiscard]] std::vector<std::size_t> numeric_columns() const;
  /// Such as "column 2 ('T (K)')".
  [[nodiscard]] std::string label(std::size_t column) const;
  [[nodiscard]] std::string listed() const;
  /// The lines around the rows that are not headings.
  [[nodiscard]] const std::vector<std::pair<int, std::string>>& titles() const { return titles_; }

  [[noreturn]] void fail(std::size_t row, const std::string& reason) const;
  [[noreturn]] void fail(const std::string& reason) const;

  std::string name;
  std::vector<Column> columns;
  std::vector<int> heading_lines;
  std::optional<int> unplaced_line;  ///< one that may be headings, but does not fit the columns
  bool is_converted;                 ///< whether it was made from another layout
  bool has_points = false;           ///< whether any number has a decimal point
  Remarks remarks;                   ///< on the lines that are not used

 private:
  void drop_event_rows();
  void survey(std::size_t most_cells);
  void refuse_decimal_commas(std::size_t heading_cells) const;
  void pair_columns();

  std::string text_;
  TableLayout layout_;
  std::vector<std::pair<int, std::string>> titles_;
};

/// The same from any export that ingot knows, with Thermo-Calc's own layouts.
Sheet open_sheet(std::string text, const std::string& file);

}  // namespace ingot
