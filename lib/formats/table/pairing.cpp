#include "formats/table/pairing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"
#include "formats/units.hpp"

namespace ingot {
namespace {

using ColumnList = std::vector<std::size_t>;

template <class Test>
ColumnList those_that(const Sheet& sheet, ColumnList columns, Test test) {
  std::erase_if(columns, [&](std::size_t n) { return !test(sheet.columns[n]); });
  return columns;
}

/// A column that counts is passed over if it says so, or if a clock stands beside it.
ColumnList without_counters(const Sheet& sheet) {
  const ColumnList all = sheet.numeric_columns();
  const bool has_clock = std::ranges::any_of(sheet.columns, &Column::is_clock);
  const bool headed = std::ranges::any_of(
      sheet.columns, [](const Column& column) { return !column.heading.text.empty(); });
  const ColumnList rest = those_that(sheet, all, [&](const Column& column) {
    const bool unnamed = column.heading.text.empty() ? headed || has_clock
                                                     : has_clock && &column == sheet.columns.data();
    return !column.heading.names_counter() &&
           !(column.counts && unnamed && column.heading.known_unit().empty());
  });
  return rest.size() < 2 ? all : rest;
}

/// Where only one column can be it.
std::size_t only_value(const Sheet& sheet, const TableVariable& variable, const std::string& unit) {
  const ColumnList numeric = without_counters(sheet);
  const auto is_variable = [&](const Column& column) { return holds_variable(column, variable); };
  if (numeric.size() == 2) {
    const bool swapped =
        is_variable(sheet.columns[numeric[1]]) && !is_variable(sheet.columns[numeric[0]]);
    return numeric[swapped ? 0 : 1];
  }
  const ColumnList possible = those_that(sheet, numeric, [&](const Column& column) {
    const std::string own = column.heading.known_unit();
    return !is_variable(column) && !column.is_clock() &&
           (own.empty() || !judge_unit(column.heading, unit).unit.empty());
  });
  if (possible.size() == 1 && !those_that(sheet, numeric, is_variable).empty()) return possible[0];
  sheet.fail(
      fmt::format("it has the columns {}; name two of them beside the file, as `columns: [A, B]`",
                  sheet.listed()));
}

}  // namespace

bool holds_variable(const Column& column, const TableVariable& variable) {
  const bool by_cells =
      !column.cell_unit.empty() && find_conversion(column.cell_unit, variable.unit);
  if (variable.name == "time") return by_cells || column.is_clock() || column.heading.names_time();
  if (variable.name == "temperature")
    return by_cells || (!column.is_clock() && column.heading.names_temperature());
  return replace_all(lower_case(column.heading.name), " ", "_") == variable.name;
}

std::size_t nearest_on_left(const std::vector<std::size_t>& columns, std::size_t value) {
  const auto after = std::ranges::lower_bound(columns, value);
  return after == columns.begin() ? columns.front() : after[-1];
}

std::size_t variable_for(const Sheet& sheet, const TableVariable& variable, std::size_t value,
                         const std::string& remedy, Remarks& remarks) {
  ColumnList others = without_counters(sheet);
  std::erase(others, value);
  if (others.empty())
    sheet.fail("it has no column of " + variable.name + " beside " + sheet.label(value));
  const std::string own = lower_case(sheet.columns[value].heading.text);
  ColumnList named = those_that(sheet, others, [&](const Column& column) {
    return lower_case(column.heading.text) == own + "_t" ||
           lower_case(column.heading.text) == "t_" + own;
  });
  if (named.empty())
    named = those_that(sheet, others,
                       [&](const Column& column) { return holds_variable(column, variable); });
  // Two that stand side by side tell the same, and the first is the surer: a clock and a serial
  // day.
  for (std::size_t n = named.size(); n-- > 1;) {
    if (named[n] == named[n - 1] + 1) named.erase(named.begin() + static_cast<std::ptrdiff_t>(n));
  }
  if (!named.empty()) return nearest_on_left(named, value);
  if (others.size() > 1) {
    remarks.push_back(
        {fmt::format("no heading names the {}, so {} is taken for it. {}",
                     replace_all(variable.name, "_", " "), sheet.label(others[0]), remedy),
         true});
  }
  return others[0];
}

std::array<std::size_t, 2> pair_up(const Sheet& sheet, const TableVariable& variable,
                                   const std::string& value_unit,
                                   const std::vector<std::string>& chosen, Remarks& remarks) {
  const ColumnList values = chosen.empty() ? ColumnList{only_value(sheet, variable, value_unit)}
                                           : sheet.find(chosen.back());
  if (values.size() > 1) {
    remarks.push_back({fmt::format("{} columns are named '{}', and the first is taken. Choose one "
                                   "by its number, as `columns: {}`",
                                   values.size(), chosen.back(), values[0] + 1),
                       true});
  }
  return {chosen.size() == 2 ? nearest_on_left(sheet.find(chosen[0]), values[0])
                             : variable_for(sheet, variable, values[0],
                                            "Name both, as `columns: [A, B]`", remarks),
          values[0]};
}

}  // namespace ingot
