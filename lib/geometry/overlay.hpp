// Shapes laid over each other, so that later ones cover earlier ones.
#pragma once

#include <span>

#include "geometry/shape.hpp"

namespace ingot {

/// A stretch of a line on which one shape is uppermost. It ends where the next begins.
struct Stretch {
  Crossing start;
  int shape;
};

struct Overlay {
  /// A null shape covers everything, and the first must be one.
  Overlay(std::span<const SharedShape> shapes, const Lines& lines);

  /// The stretch of a line that holds a position.
  [[nodiscard]] std::vector<Stretch>::const_iterator find(std::size_t line, double position) const;

  std::vector<std::vector<Stretch>> stretches;  ///< of each line, from minus infinity on
};

}  // namespace ingot
