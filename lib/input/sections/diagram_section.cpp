// From a liquidus and a solidus to the tie lines between them.
#include <fmt/format.h>

#include <set>

#include "input/sections/sections.hpp"

namespace ingot {
namespace {

/// Lines that are this near, in kelvin or wt%, meet.
constexpr double meeting = 1e-9;

class DiagramLine {
 public:
  DiagramLine(const Node& node, FileReader& files)
      : node_(node), points_(make_points(node, files)) {
    if (points_.size() < 2) node.fail("a liquidus or solidus needs at least two rows");
  }

  [[nodiscard]] const TablePoints& points() const { return points_; }
  [[nodiscard]] double way() const { return points_.back()[1] > points_.front()[1] ? 1 : -1; }

  [[noreturn]] void fail(std::size_t row, const std::string& reason) const {
    (node_.is(Node::Kind::list) ? node_.items[row] : node_)
        .fail(fmt::format("row {} ({:g} wt%, {:g} C): {}", row + 1, points_[row][0],
                          points_[row][1], reason));
  }

  /// Only a solidus may be level, or upright.
  void require_monotone(double way, bool liquidus) const {
    for (std::size_t row = 1; row < points_.size(); ++row) {
      const double change = way * (points_[row][1] - points_[row - 1][1]);
      if (change > 0 && (!liquidus || points_[row][0] > points_[row - 1][0])) continue;
      if (change == 0 && !liquidus) continue;
      fail(row,
           fmt::format("the temperature must go on {} with the concentration. Give one side of "
                       "the diagram, from the solvent to its eutectic or its extreme",
                       way > 0 ? "rising" : "falling"));
    }
  }

  /// The first and the last concentration at a temperature within its range.
  [[nodiscard]] std::array<double, 2> at(double temperature, double way) const {
    const auto along = [way](const auto& point) { return way * point[1]; };
    const auto first = std::ranges::lower_bound(points_, way * temperature, {}, along);
    const auto end = std::ranges::upper_bound(points_, way * temperature, {}, along);
    if (first != end) return {(*first)[0], end[-1][0]};
    const auto& [from, start] = first[-1];
    const double between =
        std::lerp(from, (*first)[0], (temperature - start) / ((*first)[1] - start));
    return {between, between};
  }

  /// The first row at or past a temperature.
  [[nodiscard]] std::size_t row_at(double temperature, double way) const {
    return std::ranges::count_if(
        points_, [&](const auto& point) { return way * (point[1] - temperature) < 0; });
  }

 private:
  const Node& node_;
  TablePoints points_;
};

/// From the solvent on.
std::vector<TieLine> tie_lines(const DiagramLine& liquidus, const DiagramLine& solidus) {
  const double way = liquidus.way();
  const double end = liquidus.points().back()[1];
  std::set<double> levels;
  for (const DiagramLine* line : {&liquidus, &solidus}) {
    for (const auto& point : line->points()) {
      if (way * (point[1] - end) <= 0) levels.insert(way * point[1]);
    }
  }
  std::vector<TieLine> ties;
  for (const double level : levels) {
    const double temperature = way * level;
    const double liquid = liquidus.at(temperature, way)[0];
    const auto [first, last] = solidus.at(temperature, way);
    const bool at_end = ties.empty() || temperature == end;
    const double gap = way * ((at_end || way > 0 ? first : last) - liquid);
    if (gap < (at_end ? -meeting : meeting)) {
      solidus.fail(
          solidus.row_at(temperature, way),
          fmt::format(
              "the solidus {} the liquidus at or before {:g} C; it must lie under the liquidus",
              gap < -meeting ? "crosses" : "touches", temperature));
    }
    ties.push_back({temperature, liquid, first});
    if (last != first && temperature != end) ties.push_back({temperature, liquid, last});
  }
  return ties;
}

}  // namespace

void add_diagram(const Node& section, FileReader& files, Alloy& alloy) {
  const DiagramLine liquidus(section["phase_diagram"]["liquidus"], files);
  const DiagramLine solidus(section["phase_diagram"]["solidus"], files);
  const double way = liquidus.way();
  liquidus.require_monotone(way, true);
  solidus.require_monotone(way, false);
  const auto [least, start] = liquidus.points().front();
  const auto [most, end] = liquidus.points().back();
  if (solidus.points().front()[1] != start)
    solidus.fail(0, fmt::format("it must begin at the temperature of the liquidus, {:g} C", start));
  if (way * (solidus.points().back()[1] - end) < 0)
    solidus.fail(solidus.points().size() - 1,
                 fmt::format("it must reach the liquidus's last temperature, {:g} C", end));
  alloy.diagram = tie_lines(liquidus, solidus);
  if (way > 0) std::ranges::reverse(alloy.diagram);

  const Node& concentration = needed(section, "concentration");
  alloy.concentration = concentration.number;
  alloy.solutal_expansion = needed(section, "solutal_expansion").number;
  if (way < 0 && alloy.concentration > most) reject_hypereutectic(concentration, most);
  if (alloy.concentration < least || alloy.concentration > most)
    concentration.fail(fmt::format("the liquidus spans only {:g} to {:g} wt%", least, most));
  if (alloy.diagram.back().liquid != alloy.diagram.back().solid)
    alloy.given_eutectic = alloy.diagram.back().temperature;
}

}  // namespace ingot
