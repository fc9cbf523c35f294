#include "formats/table/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "formats/table/pairing.hpp"
#include "formats/table/readings.hpp"
#include "ingot/error.hpp"

namespace ingot {

std::string describe_rows(const Sheet& sheet) {
  static const std::map<char, const char*> separators = {
      {',', "commas"}, {';', "semicolons"}, {'\t', "tabs"}, {'|', "bars"}, {' ', "blanks"}};
  std::string rows = fmt::format("{} row{}", sheet.rows(), sheet.rows() > 1 ? "s" : "");
  if (sheet.is_converted) return rows;
  return fmt::format("{} on lines {} to {}, with {} between cells, {}", rows, sheet.line_of(0),
                     sheet.line_of(sheet.rows() - 1), separators.at(sheet.separator()),
                     sheet.heading_lines.empty()
                         ? "without headings"
                         : "under the headings of " + line_list(sheet.heading_lines));
}

ColumnSummary summarize_column(const Sheet& sheet, std::size_t column) {
  const Column& own = sheet.columns[column];
  if (!own.has_values()) return {own.words > 0 ? "text" : "empty"};
  const bool time = holds_variable(own, {"time", "s"});
  const bool temperature = !time && holds_variable(own, {"temperature", "C"});
  const bool counter =
      own.heading.names_counter() || (own.counts && own.heading.known_unit().empty());
  ColumnSummary summary = {time          ? "time"
                           : temperature ? "temperature"
                           : counter     ? "counter"
                                         : "number"};
  ColumnRequest request = {column, std::nullopt};
  if (time || temperature) request = {column, time ? "s" : "C", "", "", time};
  summary.unit =
      request.unit.value_or(own.cell_unit.empty() ? own.heading.known_unit() : own.cell_unit);
  try {
    const Readings readings = read_column(sheet, request);
    summary.values =
        std::ranges::count_if(readings.values, [](double value) { return !std::isnan(value); });
    summary.range = range_of(readings.values);
    summary.how = readings.how;
    summary.doubts = readings.doubts;
    const auto back = std::ranges::adjacent_find(readings.values, std::greater());
    if (time && back != readings.values.end()) {
      summary.doubts.push_back(
          {fmt::format("{}: the time turns back on line {}; keep one stretch of the log",
                       sheet.label(column), sheet.line_of(back - readings.values.begin() + 1)),
           true});
    }
  } catch (const Error& error) {
    summary.error = error.what();
  }
  if (own.unit_column && summary.how.empty())
    summary.how = "in the units of " + sheet.label(*own.unit_column);
  return summary;
}

}  // namespace ingot
