#pragma once

#include "grid/grid.hpp"

namespace ingot {

/// Averages the cells of another grid of the same box onto this rank's cells, by their overlap.
/// Every integral is kept, and no new extreme arises.
class Remap {
 public:
  Remap(const Domain& source, const Grid& grid);

  /// The block of source cells that this rank needs.
  [[nodiscard]] const Triple& first() const { return first_; }
  [[nodiscard]] const Triple& count() const { return count_; }

  /// `block` holds a value for each of those, x fastest. Two grids draw a region's edge
  /// differently, so NaN is left out, and a cell that overlaps nothing else takes the mean of the
  /// nearest values. If there are none, it gets NaN.
  void apply(std::span<const double> block, Rows rows, Field& field) const;
  /// The same without that search.
  void apply_in_place(std::span<const double> block, Rows rows, Field& field) const;

 private:
  struct Share {
    int source;  ///< counted from first()
    double weight;
  };
  using Shares = std::array<std::vector<Share>, 3>;

  [[nodiscard]] double mean(std::span<const double> block, const Shares& shares) const;

  Triple first_{}, count_{};
  std::array<std::vector<std::vector<Share>>, 3> shares_;  ///< for each axis and local index
};

}  // namespace ingot
