#pragma once

#include <optional>

#include "solve/body_links.hpp"
#include "solve/body_split.hpp"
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
  /// The finest has one grid. Each of the others has one for each body.
  struct Tier {
    std::vector<Level> grids;
    BodyLinks links;
  };

  [[nodiscard]] Level& finest() { return tiers_.front().grids.front(); }
  void make_levels(bool symmetric, const MatrixTraits& traits);
  void load_couplings(const Stencil& matrix);
  void load_row_sums(const Stencil& matrix, double least_share);
  void detach_fixed_rows();
  void coarsen(std::size_t depth);
  void restrict_to(std::size_t depth, const Values& (*source)(Level&), Values& (*target)(Level&));
  void prolong_from(std::size_t depth);
  void invert_diagonals(std::size_t depth);
  void smooth(std::size_t depth, std::size_t sweep, bool exchange);
  void find_residual(std::size_t depth, bool exchange);
  void solve_coarsest();
  void cycle();

  const Grid& grid_;
  int sweeps_;
  std::vector<float> weights_;  ///< of the sweeps
  std::vector<Tier> tiers_;
  std::optional<BodySplit> split_;
  std::vector<float>
      gathered_;  ///< the matrix of the first level that every rank holds, as one message
  const double* centre_ = nullptr;  ///< of the matrix, for the cells that the cycle leaves out
};

}  // namespace ingot
