// What is known of PETSc's methods with these matrices, from trying each of release 3.18.
#pragma once

#include <petscksp.h>

#include <string>

namespace ingot {

struct SolverChoice {
  /// `ksp` must have read its options.
  explicit SolverChoice(KSP ksp);

  /// Throws a bad-input Error for a choice on which PETSc would crash or hang.
  void refuse_if_unsafe(const std::string& prefix, int ranks) const;

  /// Whether its word that the true residual has converged can be taken.
  [[nodiscard]] bool is_trusted() const;

  /// Whether its set-up costs many iterations.
  [[nodiscard]] bool is_algebraic_multigrid() const;

  std::string method, preconditioner;
};

/// Whether the options of an equation choose a preconditioner that needs a row for every cell.
bool needs_whole_box(const std::string& equation);

}  // namespace ingot
