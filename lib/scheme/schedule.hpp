#pragma once

#include "alloy/table.hpp"

namespace ingot {

/// A value over time: linear between the points of a table, level beyond them, plus a steady drift.
struct Schedule {
  using Points = TablePoints;  ///< time and value, times increasing

  Points points = {{0, 0}};
  double rate = 0;
  Points outline{};  ///< the points that stand out from a logger's noise; empty for all

  static Schedule constant(double value, double rate = 0) { return {{{0, value}}, rate}; }

  [[nodiscard]] double at(double time) const;
  [[nodiscard]] double last() const { return points.back()[1]; }

  /// The exact mean over a step, however many points it spans.
  [[nodiscard]] double mean(double time, double dt) const;

  /// The value for the end of an implicit step: the mean, carried on along the outline. On a
  /// straight stretch that is at(time + dt), but noise averages out and no pulse is lost.
  [[nodiscard]] double at_end(double time, double dt) const;

  /// The points on which automatic steps land.
  [[nodiscard]] const Points& corners() const { return outline.empty() ? points : outline; }

  /// Finds the outline of a long table. Departures from it of under `least` never count, those of
  /// over `most` always do, and between them the table's own scatter decides.
  void find_outline(double least, double most);
};

}  // namespace ingot
