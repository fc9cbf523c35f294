#pragma once

#include "solve/coarsening.hpp"
#include "solve/preconditioner.hpp"

namespace ingot {

/// A V-cycle in single precision for matrices with no positive off-diagonal entry and no negative
/// row sum. Set-up is a few passes over memory, so it follows the front at every step.
class Multigrid : public Preconditioner {
 public:
  /// `sweeps` of Chebyshev-weighted Jacobi smooth before and after each coarse correction.
  Multigrid(const Grid& grid, bool symmetric, int sweeps);
  void set_up(const Stencil& matrix, const MatrixTraits& traits) override;
  void apply(const double* residual, double* correction) override;

 private:
  struct Level {
    Level(LevelShape planned, bool symmetric);

    LevelShape shape;
    Halo halo;
    /// The centre holds the row sum. Residuals are formed from differences between neighbours,
    /// which single precision gets right even where the row sum is 1e-8 of the diagonal.
    BasicStencil<float> matrix;
    Values inverse_diagonal, rhs, solution, work;
  };

  template <int Dim, bool Smooth>
  static void relax(Level& level, float weight);
  static void smooth(Level& level, float weight);
  static void invert_diagonal(Level& level);
  void load_finest(const Stencil& matrix);
  void detach_fixed_rows();
  void cycle();

  std::vector<Level> levels_;
  std::vector<float> weights_;
  const double* centre_ = nullptr;  ///< of the matrix, for the cells that the cycle leaves out
};

}  // namespace ingot
