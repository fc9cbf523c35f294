// The grids of the structured multigrid, and transfers between them. Each rank pairs its own cells,
// leaving the last alone if their number is odd, so any size and any partition can be coarsened.
// Where cells are graded, the finest are paired first.
#pragma once

#include "assembly/stencil.hpp"
#include "grid/metric.hpp"

namespace ingot {

using Values = BasicField<float>;

/// How this rank's cells along one axis are grouped. A pair always begins at an even index.
struct Grouping {
  /// Cells that are all paired, or all left alone.
  struct Stretch {
    int first, end;
    bool paired;
  };

  std::vector<int> parents;  ///< the index of each cell's group on the coarser level
  std::vector<Stretch> stretches;

  /// Whether a cell shares its group with the next one below (side 0) or above (1).
  [[nodiscard]] bool joins(int cell, int side) const {
    const int other = cell + 2 * side - 1;
    return other >= 0 && other < std::ssize(parents) && parents[other] == parents[cell];
  }
};

/// One grid of the hierarchy, and how it is made from the next finer one.
struct LevelShape {
  MPI_Comm comm;
  Neighbours neighbours;
  Layout layout;
  std::array<Grouping, 3> groups{};  ///< of the finer level's cells
  bool gathered = false;             ///< the first level that every rank holds whole
  bool smooths_alone = false;        ///< whether ranks do a run of sweeps without exchanging ghosts
  std::array<Separable, 3> thinning{};  ///< fine over coarse distance between centres, by face
};

/// From the grid itself down to a single cell. Without `by_width`, each axis is paired whole.
std::vector<LevelShape> plan_levels(const Grid& grid, bool by_width = true);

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
