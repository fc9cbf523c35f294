// Values that vary: from a number, a list or a file to a table.
#include <fmt/format.h>

#include <cmath>

#include "formats/table/sheet.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"
#include "input/keys.hpp"
#include "input/sections/sections.hpp"

namespace ingot {
namespace {

std::array<std::size_t, 2> choose_columns(const Sheet& sheet, const Node* chosen,
                                          const Key& variable) {
  const std::vector<std::size_t> numeric = sheet.numeric_columns();
  if (chosen == nullptr && numeric.size() == 2) {
    const auto is_variable = [&](int n) {
      return replace_all(lower_case(sheet.columns[numeric[n]].name), " ", "_") == variable.path;
    };
    const int first = is_variable(1) && !is_variable(0) ? 1 : 0;
    return {numeric[first], numeric[1 - first]};
  }
  if (chosen != nullptr && chosen->is(Node::Kind::word))
    return {numeric[0], sheet.find(chosen->text)};
  if (chosen != nullptr && chosen->items.size() == 2)
    return {sheet.find(chosen->items[0].text), sheet.find(chosen->items[1].text)};
  throw Error(
      Status::bad_input,
      fmt::format("{} has the columns {}; name two of them beside the file, as `columns: [A, B]`",
                  sheet.name, sheet.listed()));
}

TablePoints read_points(const Sheet& sheet, const Node* chosen,
                        const std::array<const Key*, 2>& keys) {
  const std::array columns = choose_columns(sheet, chosen, *keys[0]);
  std::array<std::vector<double>, 2> values;
  for (int n = 0; n < 2; ++n) values[n] = sheet.values(columns[n], keys[n]->unit);
  TablePoints points;
  double way = keys[0]->path == "time" ? 1 : 0;
  for (std::size_t row = 0; row < sheet.records.size(); ++row) {
    const std::array point = {values[0][row], values[1][row]};
    if (std::isnan(point[0] + point[1]) || (!points.empty() && point == points.back())) continue;
    for (int n = 0; n < 2; ++n) {
      if (keys[n]->bounds.holds(point[n])) continue;
      sheet.fail(sheet.records[row], fmt::format("{} is out of range: it must be {} {}",
                                                 sheet.records[row].cells[columns[n]],
                                                 keys[n]->bounds.describe(), keys[n]->unit));
    }
    if (way == 0 && !points.empty()) way = point[0] - points.back()[0];
    const double advance = points.empty() ? 1 : way * (point[0] - points.back()[0]);
    if (advance < 0 || (advance == 0 && keys[0]->path != "concentration")) {
      sheet.fail(
          sheet.records[row],
          fmt::format("the {}s of a table must go on {}, and this row repeats one or turns back",
                      replace_all(keys[0]->path, "_", " "), way < 0 ? "falling" : "increasing"));
    }
    points.push_back(point);
  }
  if (points.empty())
    throw Error(Status::bad_input, sheet.name + ": no row has a number in both columns");
  if (way < 0) std::ranges::reverse(points);
  return points;
}

}  // namespace

TablePoints make_points(const Node& node, FileReader& files) {
  if (node.is(Node::Kind::number)) return {{0, node.number}};
  const Node& rows = node.is(Node::Kind::map) ? node.items.front() : node;
  TablePoints points;
  for (const Node& row : rows.items) points.push_back({row.items[0].number, row.items[1].number});
  if (!rows.names_file) return points;
  const std::string text = files.text(rows);
  try {
    return read_points(Sheet(text, rows.text), node.find("columns"),
                       {&axis_key(rows.name), node.key});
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
