#pragma once

#include "grid/grid.hpp"

namespace ingot {

/// Gives PETSc's PCMG the transfers that it cannot find by itself, with Galerkin coarse matrices.
/// Each rank pairs its own cells along every axis, so any grid and any number of levels will do.
/// Without `levels_given`, it takes as many as leave a coarsest grid worth factoring.
void supply_pcmg_levels(const Grid& grid, PC pc, bool levels_given);

}  // namespace ingot
