#include "solve/pcmg_levels.hpp"

#include <cmath>

namespace ingot {
namespace {

using petsc::check;

constexpr double coarsest_cells = 500;

/// From the pairs of a block of this size to its cells.
petsc::OwnedMat make_interpolation(const Grid& grid, const Layout& fine, const Triple& coarse) {
  petsc::OwnedMat transfer;
  check(MatCreate(grid.comm(), transfer.out()));
  check(MatSetSizes(transfer, static_cast<PetscInt>(fine.cells()),
                    coarse[0] * coarse[1] * coarse[2], PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(transfer, MATAIJ));
  check(MatSeqAIJSetPreallocation(transfer, 1, nullptr));
  check(MatMPIAIJSetPreallocation(transfer, 1, nullptr, 0, nullptr));
  PetscInt row = 0;
  PetscInt first_column = 0;
  check(MatGetOwnershipRange(transfer, &row, nullptr));
  check(MatGetOwnershipRangeColumn(transfer, &first_column, nullptr));
  for_each_cell(fine.rows(), [&](Index /*n*/, const Triple& cell) {
    const PetscInt pair = cell[0] / 2 + coarse[0] * (cell[1] / 2 + coarse[1] * (cell[2] / 2));
    check(MatSetValue(transfer, row++, first_column + pair, 1, INSERT_VALUES));
  });
  check(MatAssemblyBegin(transfer, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(transfer, MAT_FINAL_ASSEMBLY));
  return transfer;
}

}  // namespace

void supply_pcmg_levels(const Grid& grid, PC pc, bool levels_given) {
  if (!levels_given) {
    const double halvings = std::log2(grid.domain().cell_count() / coarsest_cells) / grid.dim();
    check(PCMGSetLevels(pc, 1 + std::max(1, static_cast<int>(std::ceil(halvings))), nullptr));
    check(PCSetFromOptions(pc));
  }
  PetscInt levels = 0;
  check(PCMGGetLevels(pc, &levels));
  check(PCMGSetGalerkin(pc, PC_MG_GALERKIN_PMAT));
  check(PCSetUseAmat(pc, PETSC_FALSE));
  Triple size = grid.layout().size();
  for (PetscInt level = levels - 1; level > 0; --level) {
    const Layout fine(grid.dim(), size);
    for (int& cells : size) cells = (cells + 1) / 2;
    check(PCMGSetInterpolation(pc, level, make_interpolation(grid, fine, size)));
  }
}

}  // namespace ingot
