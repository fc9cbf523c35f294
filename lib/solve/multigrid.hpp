#pragma once

#include "solve/coarsening.hpp"
#include "solve/preconditioner.hpp"

namespace ingot {

/// A V-cycle in single precision for matrices with no positive off-diagonal entry and no negative
/// row sum. Set-up is a few passes over memory, so it follows the front at every step.
class Multigrid : public Preconditioner {
 public:
  /// `sweeps` of Chebyshev-weighted Jacobi smooth before and after each coarse correction.
  /// Its levels are made at the first set-up.
  Multigrid(const Grid& grid, int sweeps) : grid_(grid), sweeps_(sweeps) {}
  void set_up(const Stencil& matrix, const MatrixTraits& traits) override;
  void apply(Rows rows, const Field& residual, Field& correction) override;
  [[nodiscard]] bool takes_parts(const MatrixTraits& /*traits*/) const override { return false; }

 private:
  struct Level {
    Level(LevelShape planned, bool symmetric);

    LevelShape shape;
    Halo halo;
    /// The centre holds the row sum. Residuals are formed from differences between neighbours,
    /// which single precision gets right even where the row sum is 1e-8 of the diagonal.
    BasicStencil<float> matrix;
    Values inverse_diagonal, rhs, solution;
    Values swept;  ///< what relax() has found
  };

  template <int Dim, bool Smooth>
  static void relax_cells(Level& level, float weight, Index begin, Index end);
  template <bool Smooth>
  static void relax(Level& level, float weight, bool exchange);
  static void smooth(Level& level, float weight, bool exchange);
  static void invert_diagonal(Level& level);
  void make_levels(bool symmetric);
  void load_couplings(const Stencil& matrix);
  void load_row_sums(const Stencil& matrix);
  void detach_fixed_rows();
  void cycle();

  const Grid& grid_;
  int sweeps_;
  std::vector<Level> levels_;
  std::vector<float>
      gathered_;  ///< the matrix of the first level that every rank holds, as one message
  std::vector<float> weights_;
  const double* centre_ = nullptr;  ///< of the matrix, for the cells that the cycle leaves out
};

}  // namespace ingot
