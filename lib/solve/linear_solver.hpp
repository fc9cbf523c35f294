#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "solve/matrix.hpp"

namespace ingot {

/// A step that could not be completed; thrown on all ranks. The state before the step is intact.
struct StepFailure : std::runtime_error {
  StepFailure(std::string in_stage, const std::string& reason, const Point& at)
      : std::runtime_error(reason), stage(std::move(in_stage)), position(at) {}
  std::string stage;
  Point position;
};

/// Vectors that all solvers of a grid can share, as they run one at a time.
class SolverSpace {
 public:
  explicit SolverSpace(const Grid& on);

  /// Made on first use; the presets that iterate need none.
  Vec residual();

  const Grid& grid;
  petsc::OwnedVec rhs, solution;
  Field operand;  ///< what a stencil multiplies: a vector with its ghosts

 private:
  petsc::OwnedVec residual_;
};

struct SolveControl {
  double guess_scale = 0;  ///< the first guess is the solution passed in, times this
  double noise = 0;        ///< a residual with this rms counts as converged, whatever the options
  bool same_matrix = false;
  MatrixTraits traits{};
};

struct SolverCounts {
  long solves = 0;
  long iterations = 0;
  long set_ups = 0;    ///< of the preconditioner
  long fallbacks = 0;  ///< solves that only the GAMG fallback could do
};

/// One equation's KSP, with the options prefix `name`_.
class LinearSolver {
 public:
  /// `evolving` says that each matrix is near the last, so a costly preconditioner can be kept.
  LinearSolver(SolverSpace& space, std::string name, bool evolving);

  /// Leaves the solution with current ghosts. A failed solve is tried again with a new
  /// preconditioner and then with GAMG; if all fail it throws StepFailure.
  void solve(const Stencil& matrix, const Field& rhs, Field& solution, const SolveControl& control);

  [[nodiscard]] const SolverCounts& counts() const { return counts_; }

 private:
  struct Method {
    petsc::OwnedKSP ksp;
    std::unique_ptr<Matrix> matrix;
    bool costly_set_up = false;
    bool tests_true_residual = false;
    bool proven = false;  ///< once it has run, a PETSc error is no longer the fault of its options
    int fresh_iterations = -1;  ///< of the first solve after the last set-up; -1 asks for a new one
    int extra_iterations = 0;   ///< beyond that, summed over the solves since
  };

  [[nodiscard]] Method make_method(bool fallback) const;
  void choose_matrix(Method& method, const std::string& prefix, const std::string& type) const;
  void read_fallback_options() const;
  static void load(Method& method, const Stencil& matrix);
  [[nodiscard]] bool truly_converged(const Method& method, double relative, double absolute) const;
  KSPConvergedReason attempt(Method& method, const SolveControl& control);
  void recover(const Stencil& matrix, const Field& rhs, const SolveControl& control,
               KSPConvergedReason reason);

  SolverSpace& space_;
  std::string name_;
  bool evolving_;
  Method method_;
  bool loaded_ = false;
  SolverCounts counts_;
};

}  // namespace ingot
