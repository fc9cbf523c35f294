#include "alloy/table.hpp"

#include <algorithm>
#include <cmath>

namespace ingot {

double interpolate(const TablePoints& points, double argument) {
  const auto next =
      std::ranges::upper_bound(points, argument, {}, [](const auto& point) { return point[0]; });
  if (next == points.begin()) return points.front()[1];
  if (next == points.end()) return points.back()[1];
  const auto& [from, value] = next[-1];
  return value + ((*next)[1] - value) * (argument - from) / ((*next)[0] - from);
}

Table::Table(const TablePoints& points)
    : points_(points),
      segments_{{points[0][0], points[0][1], 0, 0}},
      least_(points[0][1]),
      largest_(least_) {
  for (const auto& [argument, value] : points) {
    Segment& last = segments_.back();
    const double width = argument - last.from;
    if (width > 0) last.slope = (value - last.value) / width;
    const double area = last.area + width * (last.value + value) / 2;
    segments_.push_back({argument, value, 0, area});
    least_ = std::min(least_, value);
    largest_ = std::max(largest_, value);
  }
}

Table Table::times(double factor) const {
  TablePoints scaled = points_;
  for (auto& point : scaled) point[1] *= factor;
  return Table(scaled);
}

std::array<double, 2> Table::reaching(double area) const {
  const Segment& segment = find(&Segment::area, area);
  const double rest = area - segment.area;
  const double value =
      std::sqrt(std::max(segment.value * segment.value + 2 * segment.slope * rest, 0.0));
  return {segment.from + 2 * rest / (segment.value + value), value};
}

}  // namespace ingot
