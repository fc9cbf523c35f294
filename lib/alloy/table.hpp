// A property as a function of one variable: linear between points, and level beyond them.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace ingot {

using TablePoints = std::vector<std::array<double, 2>>;  ///< argument and value; arguments rise

double interpolate(const TablePoints& points, double argument);

/// It remembers the last segment that it used, as neighbouring cells mostly share one.
class Table {
 public:
  Table() : Table(0.0) {}
  explicit Table(double constant) : Table(TablePoints{{0, constant}}) {}
  explicit Table(const TablePoints& points);

  [[nodiscard]] bool varies() const { return least_ != largest_; }
  [[nodiscard]] double least() const { return least_; }
  [[nodiscard]] double largest() const { return largest_; }
  [[nodiscard]] const TablePoints& points() const { return points_; }
  [[nodiscard]] Table times(double factor) const;

  [[nodiscard]] double operator()(double argument) const {
    const Segment& segment = find(&Segment::from, argument);
    return segment.value + segment.slope * (argument - segment.from);
  }

  /// From the first point to `argument`.
  [[nodiscard]] double integral(double argument) const {
    const Segment& segment = find(&Segment::from, argument);
    const double width = argument - segment.from;
    return segment.area + width * (segment.value + segment.slope * width / 2);
  }

  /// The point of a positive table at which integral() has this value.
  [[nodiscard]] std::array<double, 2> reaching(double area) const;

  // The same for arrays, in loops that vectorize. They are fastest where neighbours are alike.
  void values_at(std::span<const double> arguments, double scale, double* values) const;
  /// `offset` is added to each area.
  void reaching(std::span<const double> areas, double offset, double* arguments,
                double* values) const;

 private:
  struct Segment {
    double from, value, slope, area;

    [[nodiscard]] double value_after(double more_area) const;
  };

  /// Calls `visit(segment, least, first, end)` for short runs of `places`, and for each segment
  /// that a run touches, rising. It is to overwrite the results whose place is `least` or more.
  template <class Visit>
  void for_each_segment(double Segment::*key, std::span<const double> places, double offset,
                        Visit visit) const;

  /// The first segment is the level one before the first point, and is measured back from there.
  [[nodiscard]] const Segment& find(double Segment::*key, double place) const {
    std::size_t n = last_;
    while (n > 0 && place < segments_[n].*key) --n;
    while (n + 1 < segments_.size() && place >= segments_[n + 1].*key) ++n;
    return segments_[last_ = n];
  }

  TablePoints points_;
  std::vector<Segment> segments_;
  double least_, largest_;
  mutable std::size_t last_ = 0;
};

/// A property of each phase, over temperature.
struct PhaseTables {
  Table solid, liquid;

  [[nodiscard]] bool varies_with_temperature() const { return solid.varies() || liquid.varies(); }
  [[nodiscard]] bool differs_by_phase() const { return solid.points() != liquid.points(); }
  [[nodiscard]] double mixed(double temperature, double liquid_fraction) const {
    const double frozen = solid(temperature);
    return frozen + (liquid(temperature) - frozen) * liquid_fraction;
  }
};

}  // namespace ingot
