#pragma once

#include "solve/coarsening.hpp"

namespace ingot {

/// Solves the part of a matrix that couples cells along y or z, within this rank's block. The lines
/// are solved side by side, so that the loops vectorize.
class LineSolver {
 public:
  LineSolver(const Layout& layout, int axis) : axis_(axis), inverse_pivot_(layout) {}

  /// A cell whose `inverse_diagonal` is zero is left out.
  void factor(const Layout& layout, const BasicStencil<float>& matrix,
              const Values& inverse_diagonal);

  /// Adds `weight` times the solution for `residual`, which it overwrites.
  void correct(const Layout& layout, const BasicStencil<float>& matrix, float weight,
               Values& residual, Values& solution) const;

 private:
  int axis_;
  Values inverse_pivot_;
};

}  // namespace ingot
