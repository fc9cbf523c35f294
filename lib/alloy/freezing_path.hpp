#pragma once

#include "alloy/alloy.hpp"

namespace ingot {

/// A computed freezing path with the compositions of its liquid, as a function of a place: a real
/// number that counts its rows. It is extended to leaner liquids, and ends before the last liquid.
///
/// One path cannot tell what each solute does to the liquidus. So a liquid is placed by one
/// number, its richness: a weighted sum of its concentrations that rises along the path.
class FreezingPath {
 public:
  explicit FreezingPath(const std::vector<PathPoint>& points);

  [[nodiscard]] double start() const { return start_; }
  [[nodiscard]] double end() const { return static_cast<double>(points_.size() - 1); }
  /// The kelvin over which the liquid that is left at the end freezes.
  [[nodiscard]] double tail() const { return tail_; }

  [[nodiscard]] double temperature(double place) const {
    return at(place, [this](std::size_t row) { return points_[row].temperature; });
  }
  [[nodiscard]] double fraction(double place) const {
    return at(place, [this](std::size_t row) { return points_[row].liquid_fraction; });
  }
  [[nodiscard]] double liquid(double place, std::size_t solute) const {
    return in_liquid(place, [&](std::size_t row) { return points_[row].liquid[solute]; });
  }
  /// That of the solid that grows there.
  [[nodiscard]] double partition(double place, std::size_t solute) const;

  [[nodiscard]] double weight(std::size_t solute) const { return weights_[solute]; }
  /// The place of this richness that is nearest to `from`.
  [[nodiscard]] double place_of(double richness, double from) const;

 private:
  [[nodiscard]] std::size_t row_of(double place) const {
    return std::min(static_cast<std::size_t>(place), points_.size() - 2);
  }
  template <class Value>
  [[nodiscard]] double at(double place, Value value) const {
    const std::size_t row = row_of(place);
    return value(row) + (place - static_cast<double>(row)) * (value(row + 1) - value(row));
  }

  /// Between two rows the solid has one composition, so it is the liquid's content that is linear.
  template <class Value>
  [[nodiscard]] double in_liquid(double place, Value value) const {
    return at(place, [&](std::size_t row) { return points_[row].liquid_fraction * value(row); }) /
           fraction(place);
  }

  [[nodiscard]] double richness_of(const PathPoint& point) const;
  void choose_weights();
  void extend_to_lean_liquids();

  std::vector<PathPoint> points_;
  std::vector<double> weights_, richness_;
  double start_ = 0;
  double tail_ = 0;
  double rounding_ = 0;  ///< of a richness
};

}  // namespace ingot
