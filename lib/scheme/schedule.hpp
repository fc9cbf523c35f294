#pragma once

#include <array>
#include <vector>

namespace ingot {

/// A value over time: linear between the points of a table, level beyond them, plus a steady drift.
struct Schedule {
  std::vector<std::array<double, 2>> points = {{0, 0}};  ///< time and value, times increasing
  double rate = 0;

  static Schedule constant(double value, double rate = 0) { return {{{0, value}}, rate}; }

  [[nodiscard]] double at(double time) const {
    std::size_t next = 0;
    while (next < points.size() && points[next][0] <= time) ++next;
    double value = points[next == 0 ? 0 : next - 1][1];
    if (next > 0 && next < points.size()) {
      const auto [from, to] = std::pair(points[next - 1], points[next]);
      value += (to[1] - from[1]) * (time - from[0]) / (to[0] - from[0]);
    }
    return value + rate * time;
  }

  [[nodiscard]] double last() const { return points.back()[1]; }
};

}  // namespace ingot
