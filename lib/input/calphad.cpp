// From the columns of an export to a path that a closure can follow.
#include "input/calphad.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "formats/calphad/elements.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

/// A liquid fraction may pass its range, or rise on cooling, by this much: the file's rounding.
constexpr double fraction_slack = 1e-3;

/// Percentages that add up to within this of 100 include the solvent.
constexpr double total_slack = 0.5;

/// More liquid than this at the end of a file earns a warning.
constexpr double notable_rest = 0.05;

PathChoices choices_in(const Node& node) {
  PathChoices choices;
  for (const Node& entry : node.items) choices.words[entry.name] = entry.text;
  if (const Node* liquid = node.find("liquid")) {
    choices.liquid.emplace();
    for (const Node& entry : liquid->items) choices.liquid->emplace_back(entry.name, entry.text);
  }
  return choices;
}

PathColumns columns_in(const Node& file, const Node& choices, bool needs_fraction,
                       FileReader& files) {
  const std::string text = files.text(file);
  try {
    return find_path_columns(text, file.text, choices_in(choices), needs_fraction);
  } catch (const Error& error) {
    file.fail(error.what());
  }
}

void add_compositions(const PathColumns& other, PathColumns& columns) {
  columns.elements.clear();
  columns.molar_elements = other.molar_elements;
  columns.notes.insert(columns.notes.end(), other.notes.begin(), other.notes.end());
  for (const auto& [name, percent] : other.elements) {
    TablePoints line;
    for (std::size_t row = 0; row < percent.size(); ++row) {
      if (!std::isnan(other.temperature[row] + percent[row]))
        line.push_back({other.temperature[row], percent[row]});
    }
    if (line.empty()) continue;
    std::ranges::sort(line);
    PathColumns::Element& element = columns.elements.emplace_back(PathColumns::Element{name, {}});
    for (const double temperature : columns.temperature)
      element.percent.push_back(interpolate(line, temperature));
  }
}

PathColumns columns_of(const Node& node, FileReader& files) {
  if (node.is(Node::Kind::list)) {
    PathColumns columns = {.source = "the table"};
    for (const Node& row : node.items) {
      columns.lines.push_back(static_cast<int>(columns.lines.size()) + 1);
      columns.temperature.push_back(row.items[0].number);
      columns.liquid_fraction.push_back(row.items[1].number);
    }
    return columns;
  }
  PathColumns columns =
      columns_in(node.is(Node::Kind::map) ? node["file"] : node, node, true, files);
  if (const Node* second = node.find("compositions")) {
    const PathColumns other = columns_in(*second, node, false, files);
    if (other.elements.empty())
      second->fail("found no column of an element; name them under `liquid`");
    add_compositions(other, columns);
  }
  return columns;
}

/// The rows that say something, from hot to cold.
std::vector<std::size_t> cooling_order(const PathColumns& columns) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < columns.temperature.size(); ++row) {
    if (!std::isnan(columns.temperature[row] + columns.liquid_fraction[row])) rows.push_back(row);
  }
  std::ranges::stable_sort(rows, std::greater(), [&](std::size_t row) {
    return std::pair(columns.temperature[row], columns.liquid_fraction[row]);
  });
  return rows;
}

/// Programs write nothing, or zeros, for a liquid that is gone; it then stays as it last was.
std::vector<double> liquid_in(const PathColumns& columns, std::size_t row,
                              const std::vector<double>& last) {
  std::vector<double> liquid;
  for (const PathColumns::Element& element : columns.elements)
    liquid.push_back(element.percent[row]);
  return std::reduce(liquid.begin(), liquid.end()) > 0 ? liquid : last;
}

std::vector<PathPoint> points_of(const Node& node, const PathColumns& columns) {
  std::vector<PathPoint> points;
  std::vector<double> liquid;
  for (const std::size_t row : cooling_order(columns)) {
    const double given = columns.liquid_fraction[row];
    const double before = points.empty() ? 1 : points.back().liquid_fraction;
    const auto reject = [&](const char* reason) {
      node.fail(fmt::format("{}, row {} ({:g} C, liquid fraction {:g}): {}", columns.source,
                            columns.lines[row], columns.temperature[row], given, reason));
    };
    if (before == 0 && given > notable_rest)
      reject("there is liquid again, after all has frozen. Does the file hold several alloys?");
    if (before == 0) continue;
    if (columns.temperature[row] <= absolute_zero) reject("this is under absolute zero");
    if (std::abs(given - 0.5) > 0.5 + fraction_slack) reject("a fraction must lie between 0 and 1");
    if (given > before + fraction_slack)
      reject("there is more liquid than at the temperature above. Is it the solid fraction?");
    liquid = liquid_in(columns, row, liquid);
    if (std::ranges::any_of(
            liquid, [](double percent) { return percent < 0 || percent > 100 + total_slack; }))
      reject("a concentration must lie between 0 and 100%");
    const PathPoint point = {columns.temperature[row], std::clamp(given, 0.0, before), liquid};
    if (point.liquid_fraction == 1) points.clear();
    if (points.empty() || point.temperature < points.back().temperature ||
        point.liquid_fraction < before)
      points.push_back(point);
  }
  if (points.empty() || points.back().liquid_fraction == 1)
    node.fail(columns.source + ": nothing freezes along this path");
  const auto known = std::ranges::find(points, columns.elements.size(),
                                       [](const PathPoint& point) { return point.liquid.size(); });
  if (known == points.end())
    node.fail(columns.source + ": no row has the whole composition of the liquid");
  std::for_each(points.begin(), known, [&](PathPoint& point) { point.liquid = known->liquid; });
  return points;
}

void complete_ends(UnderstoodPath& path) {
  if (PathPoint first = path.points.front(); first.liquid_fraction < 1) {
    path.notes.push_back({fmt::format("it begins {:.3g}% solid; that much freezes at {:g} C",
                                      100 * (1 - first.liquid_fraction), first.temperature),
                          first.liquid_fraction < 1 - notable_rest});
    first.liquid_fraction = 1;
    path.points.insert(path.points.begin(), first);
  }
  if (PathPoint last = path.points.back(); last.liquid_fraction > 0) {
    path.notes.push_back({fmt::format("it stops with {:.3g}% liquid, which freezes at {:g} C",
                                      100 * last.liquid_fraction, last.temperature),
                          last.liquid_fraction > notable_rest});
    last.liquid_fraction = 0;
    path.points.push_back(last);
  }
}

void drop_solute(UnderstoodPath& path, std::ptrdiff_t index) {
  path.solutes.erase(path.solutes.begin() + index);
  for (PathPoint& point : path.points) point.liquid.erase(point.liquid.begin() + index);
}

/// Takes it out of the solutes, if it is among them. Empty if it is not known.
std::string take_solvent(const Node& node, UnderstoodPath& path) {
  const std::vector<double>& nominal = path.points.front().liquid;
  std::string solvent;
  if (std::reduce(nominal.begin(), nominal.end()) > 100 - total_slack)
    solvent = path.solutes[std::ranges::max_element(nominal) - nominal.begin()];
  if (const Node* given = node.find("solvent")) {
    if (!atomic_weight(given->text))
      given->fail("'" + given->text + "' is not the symbol of an element");
    solvent = element_name(given->text);
  }
  if (const auto listed = std::ranges::find(path.solutes, solvent); listed != path.solutes.end())
    drop_solute(path, listed - path.solutes.begin());
  if (!solvent.empty()) path.notes.push_back({"the solvent is " + solvent});
  return solvent;
}

void turn_to_mass(const PathColumns& columns, const std::string& solvent, UnderstoodPath& path) {
  if (!atomic_weight(solvent) || !std::ranges::all_of(path.solutes, [](const std::string& name) {
        return atomic_weight(name).has_value();
      })) {
    if (columns.molar_elements) {
      path.notes.push_back(
          {"not every element is known, so mole percent is used as if it were wt%. Name the "
           "solvent, as in {file: FILE, solvent: Fe}",
           true});
    }
    return;
  }
  const double power = columns.molar_elements ? 1 : -1;
  double nominal_mass = 0;
  double most = 1;
  for (PathPoint& point : path.points) {
    std::vector<double> weighed = point.liquid;
    double total = (100 - std::reduce(weighed.begin(), weighed.end())) *
                   std::pow(*atomic_weight(solvent), power);
    for (std::size_t n = 0; n < weighed.size(); ++n)
      total += weighed[n] *= std::pow(*atomic_weight(path.solutes[n]), power);
    for (std::size_t n = 0; columns.molar_elements && n < weighed.size(); ++n)
      point.liquid[n] = 100 * weighed[n] / total;
    const double molar_mass = std::pow(total, power);
    if (nominal_mass == 0) nominal_mass = molar_mass;
    if (columns.molar_fraction)
      most = point.liquid_fraction =
          std::min(most, point.liquid_fraction * (molar_mass / nominal_mass));
  }
  if (columns.molar_elements || columns.molar_fraction)
    path.notes.push_back({"moles are turned into mass"});
}

}  // namespace

UnderstoodPath read_freezing_path(const Node& node, FileReader& files) {
  const PathColumns columns = columns_of(node, files);
  UnderstoodPath path = {points_of(node, columns), {}, columns.notes};
  for (const PathColumns::Element& element : columns.elements) path.solutes.push_back(element.name);
  complete_ends(path);
  for (auto index = std::ssize(path.solutes) - 1; index >= 0; --index) {
    if (path.points.front().liquid[index] == 0) drop_solute(path, index);
  }
  if (!path.solutes.empty()) {
    turn_to_mass(columns, take_solvent(node, path), path);
  } else if (columns.molar_fraction) {
    path.notes.push_back(
        {"without the liquid's composition, the mole fraction of liquid is used as its mass "
         "fraction"});
  }
  return path;
}

}  // namespace ingot
