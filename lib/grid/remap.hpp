#pragma once

#include "grid/grid.hpp"

namespace ingot {

/// Averages the cells of another grid of the same box onto this rank's cells, by their overlap.
/// Every integral is kept, and no new extreme arises.
class Remap {
 public:
  Remap(const Domain& source, const Grid& grid);

  /// The block of source cells that this rank's cells overlap.
  [[nodiscard]] const Triple& first() const { return first_; }
  [[nodiscard]] const Triple& count() const { return count_; }

  /// `block` holds a value for each of those, x fastest.
  void apply(std::span<const double> block, Field& field) const;

 private:
  struct Share {
    int source;  ///< counted from first()
    double weight;
  };

  const Layout& layout_;
  Triple first_{}, count_{};
  std::array<std::vector<std::vector<Share>>, 3> shares_;  ///< for each axis and local index
};

}  // namespace ingot
