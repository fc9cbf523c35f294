// Values that vary: from a number, a list or a file to a table.
#include <fmt/format.h>

#include <cmath>

#include "formats/table/description.hpp"
#include "formats/table/pairing.hpp"
#include "formats/table/readings.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"
#include "input/keys.hpp"
#include "input/sections/sections.hpp"

namespace ingot {
namespace {

/// A word alone is of the value, and a list of the variable and the value.
std::vector<std::string> words_under(const Node& table, const char* key) {
  const Node* given = table.find(key);
  if (given == nullptr) return {};
  if (given->is(Node::Kind::word)) return {given->text};
  if (given->items.size() != 2)
    given->fail(
        "expected one entry, for the table's values, or a list of two: for its variable (such as "
        "time), and for its values");
  return {given->items[0].text, given->items[1].text};
}

/// Of the variable, and of the value.
struct TableColumns {
  std::array<const Key*, 2> keys;
  std::array<std::size_t, 2> columns{};
  std::array<std::vector<double>, 2> values{};
};

void require_in_range(const Sheet& sheet, const TableColumns& table, std::size_t row) {
  for (int n = 0; n < 2; ++n) {
    const Key& key = *table.keys[n];
    if (key.bounds.holds(table.values[n][row])) continue;
    sheet.fail(
        row, fmt::format("{} is out of range: it must be {} {}", sheet.cell(row, table.columns[n]),
                         key.bounds.describe(), key.unit));
  }
}

TablePoints ordered_points(const Sheet& sheet, const TableColumns& table, Remarks& remarks) {
  const std::string& variable = table.keys[0]->path;
  TablePoints points;
  points.reserve(sheet.rows());
  std::vector<int> halves;
  double way = variable == "time" ? 1 : 0;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::array point = {table.values[0][row], table.values[1][row]};
    if (std::isnan(point[0]) != std::isnan(point[1]) &&
        std::ranges::all_of(std::array{0, 1}, [&](int n) {
          return !std::isnan(point[n]) ||
                 kind_of(sheet.cell(row, table.columns[n])) == CellKind::blank;
        }))
      halves.push_back(sheet.line_of(row));
    if (std::isnan(point[0] + point[1]) || (!points.empty() && point == points.back())) continue;
    require_in_range(sheet, table, row);
    if (way == 0 && !points.empty()) way = point[0] - points.back()[0];
    const double advance = points.empty() ? 1 : way * (point[0] - points.back()[0]);
    if (advance < 0 || (advance == 0 && variable != "concentration")) {
      sheet.fail(row, fmt::format("the {}s of a table must go on {}, but {:.9g} follows {:.9g}. "
                                  "Sort the rows, or keep one stretch of them",
                                  replace_all(variable, "_", " "),
                                  way < 0 ? "falling" : "increasing", point[0], points.back()[0]));
    }
    points.push_back(point);
  }
  if (points.empty()) sheet.fail("no row has a number in both columns");
  if (!halves.empty())
    remarks.push_back({"left out, as one of the two cells is empty: " + line_list(halves) +
                           ". Fill or delete such rows",
                       true});
  if (way < 0) std::ranges::reverse(points);
  return points;
}

struct StatedTable {
  std::vector<std::string> columns, units;
};

TablePoints read_points(const Sheet& sheet, const StatedTable& stated, TableColumns table,
                        Remarks& remarks) {
  remarks = {{describe_rows(sheet)}};
  append(remarks, sheet.remarks);
  table.columns = pair_up(sheet, {table.keys[0]->path, table.keys[0]->unit}, table.keys[1]->unit,
                          stated.columns, remarks);
  if (table.columns[0] == table.columns[1])
    sheet.fail(sheet.label(table.columns[0]) + " cannot be both the variable and the value");
  for (std::size_t n = 0; n < 2; ++n) {
    const std::size_t from_end = 2 - n;
    const std::string unit =
        stated.units.size() >= from_end ? stated.units[stated.units.size() - from_end] : "";
    const std::string remedy =
        fmt::format("State both beside the file, as `columns: [{}, {}], units: [A, B]`",
                    table.columns[0] + 1, table.columns[1] + 1);
    Readings readings =
        read_column(sheet, {table.columns[n], table.keys[n]->unit, unit, remedy, n == 0});
    table.values[n] = std::move(readings.values);
    const auto [least, most] = range_of(table.values[n]);
    remarks.push_back({trimmed(fmt::format(
        "{}: {}, {}; from {:.7g} to {:.7g} {}",
        n == 0 ? replace_all(table.keys[0]->path, "_", " ") : "value",
        sheet.label(table.columns[n]), readings.how, least, most, table.keys[n]->unit))});
    append(remarks, readings.doubts);
  }
  return ordered_points(sheet, table, remarks);
}

}  // namespace

TablePoints make_points(const Node& node, FileReader& files) {
  if (node.is(Node::Kind::number)) return {{0, node.number}};
  const Node& rows = node.is(Node::Kind::map) ? node.items.front() : node;
  TablePoints points;
  for (const Node& row : rows.items) points.push_back({row.items[0].number, row.items[1].number});
  if (!rows.names_file) return points;
  const StatedTable stated = {words_under(node, "columns"), words_under(node, "units")};
  std::string text = files.text(rows);
  try {
    Remarks remarks;
    points = read_points(open_sheet(std::move(text), rows.text), stated,
                         {{&axis_key(rows.name), node.key}}, remarks);
    files.note(rows, remarks);
    return points;
  } catch (const Error& error) {
    rows.fail(error.what());
  }
}

Coefficient make_coefficient(const Node* node, FileReader& files) {
  Coefficient coefficient;
  if (node == nullptr) return coefficient;
  const TablePoints points = make_points(*node, files);
  coefficient.points = {{0, 1}};
  if (node->find("temperature") != nullptr) {
    coefficient.by_temperature = Table(points);
  } else if (node->find("liquid_fraction") != nullptr) {
    coefficient.by_fraction = Table(points);
  } else {
    coefficient.points = points;
  }
  return coefficient;
}

}  // namespace ingot
