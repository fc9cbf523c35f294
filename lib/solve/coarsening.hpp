// The grids of the structured multigrid, and transfers between them. Each rank pairs its own cells,
// leaving the last alone if their number is odd, so any size and any partition can be coarsened.
#pragma once

#include <optional>

#include "assembly/stencil.hpp"
#include "grid/metric.hpp"

namespace ingot {

using Values = BasicField<float>;

/// One grid of the hierarchy, and how it is made from the next finer one.
struct LevelShape {
  MPI_Comm comm;
  Neighbours neighbours;
  Layout layout;
  Triple halved{};             ///< 1 for each axis along which cells were paired
  Triple offset{};             ///< where this rank's part lies, if every rank holds the whole level
  bool gathered = false;       ///< the first level that every rank holds whole
  bool smooths_alone = false;  ///< whether ranks do a run of sweeps without exchanging ghosts
  std::optional<int> line_axis{};       ///< along which sweeps solve whole lines
  std::array<Separable, 3> thinning{};  ///< fine over coarse distance between centres, by face
};

/// From the grid itself down to a single cell.
std::vector<LevelShape> plan_levels(const Grid& grid);

/// Sums each group of fine cells into its coarse cell.
void restrict_sum(const LevelShape& fine, const Values& from, const LevelShape& coarse, Values& to);

/// Adds each coarse value to all cells of its group.
void prolong_add(const LevelShape& coarse, const Values& from, const LevelShape& fine, Values& to);

void exchange_couplings(const Halo& halo, BasicStencil<float>& matrix);

/// The row sums of the groups, and the couplings between them. Summing those (Galerkin) is right
/// for convection but doubles diffusion, so the symmetric part of each face is thinned by the ratio
/// of distances. `message` is room for gathering the level.
void coarsen_matrix(const LevelShape& fine, const BasicStencil<float>& from,
                    const LevelShape& coarse, const Halo& halo, std::vector<float>& message,
                    BasicStencil<float>& to);

}  // namespace ingot
