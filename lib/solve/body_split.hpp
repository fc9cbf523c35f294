#pragma once

#include "solve/level.hpp"

namespace ingot {

/// Transfers between the finest level, which holds all bodies, and the next, on which each has a
/// grid of its own. A group of cells that spanned a gap would tie its two sides together.
class BodySplit {
 public:
  BodySplit(const Grid& grid, const BodyMap& bodies);

  /// The levels of one body, from the finest, cropped to it.
  [[nodiscard]] const std::vector<LevelShape>& shapes(int body) const { return shapes_[body]; }

  /// The body's own part of the matrix, with current ghosts. It is valid until the next call.
  const BasicStencil<float>& matrix_of(int body, const Level& finest);
  void restrict_sum(int body, const Values& from, const LevelShape& coarse, Values& to);
  void prolong_add(int body, const LevelShape& coarse, const Values& from, Values& to);

 private:
  /// Copies the values of those cells that are of `body`, as are the ones `reach` from them.
  void copy_within(int body, Index reach, const float* from, float* to) const;

  const BodyMap& bodies_;
  std::vector<std::vector<LevelShape>> shapes_;
  BasicStencil<float> matrix_;
  Values values_;
};

}  // namespace ingot
