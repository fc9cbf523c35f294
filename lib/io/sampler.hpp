#pragma once

#include "io/quantities.hpp"

namespace ingot {

/// Interpolates linearly between cell centres; between a wall and the first centre it is level.
/// It does not mix the metal with a mould, nor one mould with another.
class Sampler {
 public:
  /// What decides which of them a point is in. Shapes cost a pass over a mesh for each point.
  enum Placement { by_cells, by_shapes };

  /// From an owned cell, and the way from its centre to the point.
  using Estimate = std::function<double(const Triple&, const Point&)>;

  /// Collective.
  Sampler(const RegionMap& regions, const std::vector<Point>& points,
          Placement placement = by_cells);

  /// The names of the values that sample() gives for each point.
  static std::vector<std::string> columns(const std::vector<Quantity>& quantities);

  /// Collective. The values of the first point, then of the second, and so on.
  [[nodiscard]] std::vector<double> sample(const std::vector<Quantity>& quantities) const;

  /// Collective. The latest of the times in the cells around a point; 0 if none has one.
  [[nodiscard]] double latest(std::size_t point, const Field& times) const;
  /// Collective. The mean of what the cells around a point estimate for it, leaving out NaN; 0 if
  /// none has a value.
  [[nodiscard]] double mean(std::size_t point, const Estimate& estimate) const;

 private:
  struct Share {
    std::size_t point;
    Index cell;
    double weight;
    Point offset;  ///< of the point from its centre
  };

  void keep_to_one_body(const RegionMap& regions, const std::vector<Point>& points,
                        Placement placement);

  MPI_Comm comm_;
  const Layout* layout_;
  std::size_t points_;
  std::vector<Share> shares_;  ///< of the cells that this rank owns
};

}  // namespace ingot
