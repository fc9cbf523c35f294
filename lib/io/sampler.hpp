#pragma once

#include "io/quantities.hpp"

namespace ingot {

/// Interpolates linearly between cell centres; between a wall and the first centre it is level.
class Sampler {
 public:
  Sampler(const Grid& grid, const std::vector<Point>& points);

  /// The names of the values that sample() gives for each point.
  static std::vector<std::string> columns(const std::vector<Quantity>& quantities);

  /// Collective. The values of the first point, then of the second, and so on.
  [[nodiscard]] std::vector<double> sample(const std::vector<Quantity>& quantities) const;

  /// Collective. The latest of the times in the cells around a point; 0 if none has one.
  [[nodiscard]] double latest(std::size_t point, const Field& times) const;

 private:
  struct Share {
    std::size_t point;
    Index cell;
    double weight;
  };

  MPI_Comm comm_;
  std::size_t points_;
  std::vector<Share> shares_;  ///< of the cells that this rank owns
};

}  // namespace ingot
