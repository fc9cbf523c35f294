// Richardson's iteration and conjugate gradients, on the fields where they lie. PETSc's own work on
// vectors without ghosts, and take a pass over memory and a reduction for each inner product.
#pragma once

#include "grid/pool.hpp"
#include "solve/preconditioner.hpp"

namespace ingot {

struct FieldSystem {
  const Grid& grid;
  Pool<Field>& fields;
  const Stencil& matrix;
  Preconditioner& preconditioner;
  Rows rows;  ///< elsewhere the solution is zero
  const Field& rhs;
};

/// The norm of the residual must fall under either tolerance.
struct StoppingRule {
  double relative, absolute;
  int most_iterations;
  int first_test = 1;  ///< of Richardson's; before it, no reduction is spent on the norm
};

struct Iterated {
  int iterations;
  bool converged;
};

/// Both start from zero, take one reduction an iteration, and leave the solution with current
/// ghosts.
Iterated iterate_richardson(const FieldSystem& system, const StoppingRule& rule, Field& solution);
/// For all rows of a symmetric matrix, with multigrid.
Iterated iterate_conjugate_gradients(const FieldSystem& system, const StoppingRule& rule,
                                     Field& solution);

}  // namespace ingot
