#pragma once

#include "grid/layout.hpp"
#include "grid/simd.hpp"

namespace ingot {

/// What freezing has gathered in the liquid of each cell. A flux that damps the mixture may take no
/// more: the cell would freeze further, heat itself above the melt, and go on giving.
struct RejectedSolute {
  /// A jump counts for at most so many times the enrichment of the liquid that it would drain.
  static constexpr double most_of_enrichment = 4;

  const double* liquid;
  double nominal;
  double side;  ///< 1 for a solute that freezing gathers in the liquid, and else -1

  /// The part of a `jump` in the mixture, from the cell `below` to that `above`, that may be
  /// damped.
  [[nodiscard]] double allowed(double jump, Index below, Index above) const {
    return side * greater(lesser(side * jump, room(above)), -room(below));
  }

 private:
  [[nodiscard]] double room(Index n) const {
    return greater(side * most_of_enrichment * (liquid[n] - nominal), 0.0);
  }
};

}  // namespace ingot
