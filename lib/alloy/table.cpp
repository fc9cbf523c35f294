#include "alloy/table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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

double Table::Segment::value_after(double more_area) const {
  const double square = value * value + 2 * slope * more_area;
  return std::sqrt(square > 0 ? square : 0);
}

std::array<double, 2> Table::reaching(double area) const {
  const Segment& segment = find(&Segment::area, area);
  const double rest = area - segment.area;
  const double value = segment.value_after(rest);
  return {segment.from + 2 * rest / (segment.value + value), value};
}

template <class Visit>
void Table::for_each_segment(double Segment::*key, std::span<const double> places, double offset,
                             Visit visit) const {
  constexpr std::size_t run = 32;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double* place = places.data();
  for (std::size_t first = 0; first < places.size(); first += run) {
    const std::size_t end = std::min(first + run, places.size());
    double low = infinity;
    double high = -infinity;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (std::size_t n = first; n < end; ++n) {
      low = low < place[n] ? low : place[n];
      high = high > place[n] ? high : place[n];
    }
    const Segment* segment = &find(key, low + offset);
    const Segment* last = &find(key, high + offset);
    visit(*segment, -infinity, first, end);
    while (++segment <= last) visit(*segment, segment->*key, first, end);
  }
}

void Table::values_at(std::span<const double> arguments, double scale, double* values) const {
  const double* argument = arguments.data();
  const auto visit = [=](const Segment segment, double least, std::size_t first, std::size_t end) {
#pragma omp simd
    for (std::size_t n = first; n < end; ++n) {
      const double found = scale * (segment.value + segment.slope * (argument[n] - segment.from));
      const double earlier = values[n];
      values[n] = argument[n] < least ? earlier : found;
    }
  };
  for_each_segment(&Segment::from, arguments, 0, visit);
}

void Table::reaching(std::span<const double> areas, double offset, double* arguments,
                     double* values) const {
  const double* area = areas.data();
  const auto visit = [=](const Segment segment, double least, std::size_t first, std::size_t end) {
#pragma omp simd
    for (std::size_t n = first; n < end; ++n) {
      const double rest = area[n] + offset - segment.area;
      const double value = segment.value_after(rest);
      const double argument = segment.from + 2 * rest / (segment.value + value);
      const double earlier_argument = arguments[n];
      const double earlier_value = values[n];
      arguments[n] = area[n] + offset < least ? earlier_argument : argument;
      values[n] = area[n] + offset < least ? earlier_value : value;
    }
  };
  for_each_segment(&Segment::area, areas, offset, visit);
}

}  // namespace ingot
