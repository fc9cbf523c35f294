#pragma once

#include "solve/coarsening.hpp"

namespace ingot {

/// One grid of the multigrid, with its matrix and the kernels that work on it alone.
struct Level {
  Level(LevelShape planned, bool symmetric);

  /// Sums each row into `inverse_diagonal`, where more may be added before it is inverted.
  void sum_diagonal();
  void invert_diagonal();

  /// The first sweep, from zero.
  void start(float weight);
  /// These put into `swept` the solution after a Jacobi sweep, or the residual. Where ranks smooth
  /// alone, the ghosts keep their values unless an `exchange` is asked for.
  void sweep(float weight, bool exchange);
  void find_residual(bool exchange);

  LevelShape shape;
  Halo halo;
  /// The centre holds the row sum. Residuals are formed from differences between neighbours,
  /// which single precision gets right even where the row sum is 1e-8 of the diagonal.
  BasicStencil<float> matrix;
  Values inverse_diagonal, rhs, solution, swept;
};

}  // namespace ingot
