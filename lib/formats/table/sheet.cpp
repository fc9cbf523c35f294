#include "formats/table/sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "formats/calphad/thermo_calc.hpp"
#include "formats/table/clock.hpp"
#include "formats/table/header.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

constexpr std::size_t most_columns = 10000;

/// With plain blanks, and ASCII for its full-width forms.
std::string narrowed(std::string text) {
  for (const char* blank : {"\u2009", "\u202F", "\u3000"})
    text = replace_all(std::move(text), blank, " ");
  if (text.find("\xEF\xBC") == std::string::npos && text.find("\xEF\xBD") == std::string::npos)
    return text;
  for (int offset = 1; offset <= '~' - ' '; ++offset) {  // U+FF01 is '!'
    const std::string wide = {'\xEF', static_cast<char>(0xBC + offset / 64),
                              static_cast<char>(0x80 + offset % 64)};
    text = replace_all(std::move(text), wide, std::string(1, static_cast<char>(' ' + offset)));
  }
  return text;
}

/// Returns whether it is a number with a decimal point. `last` is the column's number before.
bool tally_cell(std::string_view cell, double& last, Column& column) {
  const auto number = number_in(cell);
  if (!number) {
    const CellKind kind = kind_of(cell);
    column.stamps += kind == CellKind::clock ? 1 : 0;
    column.words += kind == CellKind::text ? 1 : 0;
    return false;
  }
  column.counts = column.counts && cell.find_first_not_of("0123456789") == std::string_view::npos &&
                  (column.numbers == 0 || number->value == last + 1);
  last = number->value;
  ++column.numbers;
  if (column.cell_unit.empty()) column.cell_unit = number->unit;
  return cell.find('.') != std::string_view::npos;
}

}  // namespace

Sheet::Sheet(std::string text, std::string file, const std::vector<int>& origins)
    : name(std::move(file)),
      is_converted(!origins.empty()),
      text_(narrowed(std::move(text))),
      layout_(find_layout(text_)) {
  if (layout_.rows.empty()) {
    const bool grouped = says(text_.substr(0, 300), R"(\d[.,]\d{3}[.,]\d)");
    fail(std::string("found no row with two or more numbers") +
         (grouped ? "; save the file without thousands separators" : ""));
  }
  if (layout_.width > most_columns)
    fail(fmt::format("it has more than the limit of {} columns", most_columns));
  const Header header = find_header(text_, layout_);
  remarks = layout_.remarks;
  for (TextLine& row : layout_.rows)
    row.number = is_converted ? origins[row.number - 1] : row.number;
  heading_lines = header.lines;
  if (header.unplaced) unplaced_line = header.unplaced->number;
  for (const TextLine& line : layout_.above) {
    if (std::ranges::count(header.lines, line.number) == 0)
      titles_.emplace_back(line.number, line.in(text_));
  }
  for (const TextLine& line : layout_.below) titles_.emplace_back(line.number, line.in(text_));
  if (header.marks_events) drop_event_rows();
  const auto cells_in = [&](const TextLine& line) {
    return split_cells(line.in(text_), separator()).size();
  };
  survey(
      std::min(most_columns, std::max({header.cells, layout_.width, cells_in(layout_.rows.front()),
                                       cells_in(layout_.rows.back())})));
  const bool may_be_headings =
      header.unplaced && (!is_comment_line(header.unplaced->in(text_)) ||
                          split_cells(header.unplaced->in(text_), ',')[0] == "#");
  refuse_decimal_commas(may_be_headings ? cells_in(*header.unplaced) : header.cells);
  for (std::size_t n = 0; n < std::min(columns.size(), header.headings.size()); ++n)
    columns[n].heading = header.headings[n];
  while (columns.back().heading.text.empty() &&
         columns.back().numbers + columns.back().stamps + columns.back().words == 0)
    columns.pop_back();
  pair_columns();
}

void Sheet::drop_event_rows() {
  std::vector<int> events;
  std::erase_if(layout_.rows, [&](const TextLine& row) {
    if (row.in(text_).starts_with('-')) events.push_back(row.number);
    return row.in(text_).starts_with('-');
  });
  if (layout_.rows.empty()) fail("it holds only event markers, and no readings");
  if (!events.empty())
    remarks.push_back({"passed over, as the instrument's event markers: " + line_list(events)});
}

void Sheet::survey(std::size_t most_cells) {
  columns.resize(most_cells);
  std::vector<double> last(most_cells, NAN);
  std::vector<int> short_rows;
  std::size_t followed = 0;  // of those, by a whole row
  TextCells cells;
  for (std::size_t row = 0; row < rows(); ++row) {
    split_cells(layout_.rows[row].in(text_), separator(), cells);
    if (cells.size() < layout_.width) short_rows.push_back(line_of(row));
    if (cells.size() >= layout_.width) followed = short_rows.size();
    for (std::size_t n = 0; n < cells.size(); ++n) {
      if (n < most_cells) {
        has_points = tally_cell(cells[n], last[n], columns[n]) || has_points;
      } else if (number_in(cells[n])) {
        fail(row, "this row has more cells than the others");
      }
    }
  }
  for (Column& column : columns)
    column.counts = column.counts && column.numbers == rows() && rows() > 1;
  // Columns may end at different rows, and a logger may add some only now and then.
  if (separator() != ' ') short_rows.resize(2 * followed < rows() ? followed : 0);
  if (!short_rows.empty() && layout_.width > 2) {
    remarks.push_back({"cells are missing on " + line_list(short_rows) +
                           ", and are taken to be the last of the row; if they are not, the others "
                           "are in the wrong columns. Write NaN for each",
                       true});
  }
}

// A comma that ends every row makes one cell too many, and is no sign of them.
void Sheet::refuse_decimal_commas(std::size_t heading_cells) const {
  if (separator() != ',' || has_points || heading_cells < 2) return;
  const std::size_t first_cells = split_cells(layout_.rows[0].in(text_), ',').size();
  TextCells cells;
  for (std::size_t row = 0; row < rows(); ++row) {
    split_cells(layout_.rows[row].in(text_), ',', cells);
    const bool overflows = cells.size() > heading_cells && number_in(cells[heading_cells]);
    const bool varies = cells.size() > heading_cells + 1 && cells.size() != first_cells;
    if (overflows || varies)
      fail(row,
           "there are more cells than headings; decimal commas need semicolons between cells, or "
           "quotes");
  }
}

void Sheet::pair_columns() {
  const auto first_stamp = [&](std::size_t n) {
    return (columns[n].is_clock() ? stamp_in(cell(0, n)) : std::nullopt).value_or(Stamp{});
  };
  const auto is_date = [](const Stamp& stamp) {
    return stamp.date != Stamp::Date::none && stamp.time == Stamp::Time::none;
  };
  const auto is_time = [](const Stamp& stamp) {
    return stamp.date == Stamp::Date::none && stamp.time != Stamp::Time::none;
  };
  const auto lacks_unit = [&](std::size_t n) {
    return n < columns.size() && columns[n].numbers > 0 && columns[n].heading.known_unit().empty();
  };
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (n > 0 && !columns[n - 1].other_half &&
        ((is_date(first_stamp(n - 1)) && is_time(first_stamp(n))) ||
         (is_time(first_stamp(n - 1)) && is_date(first_stamp(n))))) {
      columns[n].other_half = n - 1;
      columns[n - 1].other_half = n;
    }
    const std::string& heading = columns[n].heading.text;
    if (columns[n].has_values() ||
        !(says(heading, "unit|einheit") || (heading.empty() && is_known_unit(cell(0, n)))))
      continue;
    const bool leads =
        lacks_unit(n + 1) && (!lacks_unit(n - 1) || says(columns[n + 1].heading.text, "^value$") ||
                              columns[n - 1].heading.names_time());
    if (!leads && !lacks_unit(n - 1)) continue;
    Column& measured = columns[leads ? n + 1 : n - 1];
    measured.unit_column = n;
    if (measured.cell_unit.empty()) measured.cell_unit = cell(0, n);
  }
}

void Sheet::cells_of(std::size_t row, TextCells& cells) const {
  split_cells(layout_.rows[row].in(text_), separator(), cells);
  cells.resize(columns.size());
}

std::string Sheet::cell(std::size_t row, std::size_t column) const {
  TextCells cells;
  cells_of(row, cells);
  return std::string(cells[column]);
}

void Sheet::fail(std::size_t row, const std::string& reason) const {
  throw Error(Status::bad_input, fmt::format("{}:{}: {}", name, line_of(row), reason));
}

void Sheet::fail(const std::string& reason) const {
  throw Error(Status::bad_input, name + ": " + reason);
}

std::string Sheet::label(std::size_t column) const {
  const std::string& heading = columns[column].heading.text;
  return fmt::format("column {}{}", column + 1, heading.empty() ? "" : " '" + heading + "'");
}

std::string Sheet::listed() const {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns)
    names.push_back(column.heading.text.empty() ? std::to_string(names.size() + 1)
                                                : "'" + column.heading.text + "'");
  return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<std::size_t> Sheet::find(const std::string& wanted) const {
  const std::string sought = lower_case(trimmed(wanted));
  for (int pass = 0; pass < 4; ++pass) {
    std::vector<std::size_t> found;
    for (std::size_t n = 0; n < columns.size(); ++n) {
      const Heading& heading = columns[n].heading;
      const std::string before_brackets =
          trimmed(heading.text.substr(0, heading.text.find_first_of("([")));
      const std::array matches = {heading.text == wanted, heading.name == wanted,
                                  lower_case(heading.text) == sought ||
                                      lower_case(heading.name) == sought ||
                                      lower_case(before_brackets) == sought,
                                  std::to_string(n + 1) == sought};
      if (matches[pass]) found.push_back(n);
    }
    if (!found.empty()) return found;
  }
  fail(fmt::format("there is no column '{}'; it has {}", wanted, listed()));
}

std::vector<std::size_t> Sheet::numeric_columns() const {
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (columns[n].has_values() && columns[n].other_half.value_or(n) >= n) found.push_back(n);
  }
  return found;
}

Sheet open_sheet(std::string text, const std::string& file) {
  std::optional<ConvertedTable> converted = thermo_calc_as_table(text);
  if (!converted) return {std::move(text), file};
  Sheet sheet(std::move(converted->text), file, converted->origins);
  append(sheet.remarks, converted->remarks);
  return sheet;
}

}  // namespace ingot
