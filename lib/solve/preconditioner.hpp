// Preconditioners that work on the diagonals themselves, registered with PETSc as PC types.
#pragma once

#include <string_view>

#include "assembly/stencil.hpp"

namespace ingot {

class Preconditioner {
 public:
  virtual ~Preconditioner() = default;
  /// `matrix` must stay as it is while apply() is used.
  virtual void set_up(const Stencil& matrix, const MatrixTraits& traits) = 0;
  /// Both arrays are without ghosts.
  virtual void apply(const double* residual, double* correction) = 0;
};

/// Makes the PC types `ingot_mg`, `ingot_sgs` and `ingot_auto` available.
void register_preconditioners();

/// Whether a PC type is one of those, and so needs make_stencil_matrix().
bool works_on_stencil(std::string_view pc_type);

}  // namespace ingot
