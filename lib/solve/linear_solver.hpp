#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "solve/iterations.hpp"
#include "solve/matrix.hpp"

namespace ingot {

/// A step that could not be completed; thrown on all ranks. The state before the step is intact.
struct StepFailure : std::runtime_error {
  StepFailure(std::string in_stage, const std::string& reason, const Point& at)
      : std::runtime_error(reason), stage(std::move(in_stage)), position(at) {}
  std::string stage;
  Point position;
};

/// Storage that all solvers of a grid can share, as they run one at a time.
class SolverSpace {
 public:
  /// The most that a solve borrows.
  static constexpr std::size_t most_fields = 5;

  SolverSpace(const Grid& on, Pool<Field>& lender);

  // Each is made on first use; the iterations on fields need none.
  Vec rhs() { return made(rhs_); }
  Vec solution() { return made(solution_); }
  Vec residual() { return made(residual_); }

  const Grid& grid;
  Pool<Field>& fields;

 private:
  Vec made(petsc::OwnedVec& vector) const;

  petsc::OwnedVec rhs_, solution_, residual_;
};

struct SolveControl {
  double noise = 0;  ///< a residual with this rms counts as converged, whatever the options
  bool same_matrix = false;
  bool long_step = false;  ///< one iteration is then seldom enough
  MatrixTraits traits{};
  std::optional<Rows> part{};  ///< the only rows that hold a system; see takes_parts()
};

struct SolverCounts {
  long solves = 0;
  long iterations = 0;
  long set_ups = 0;    ///< of the preconditioner
  long fallbacks = 0;  ///< solves that only the GAMG fallback could do

  [[nodiscard]] SolverCounts operator+(const SolverCounts& more) const {
    return {solves + more.solves, iterations + more.iterations, set_ups + more.set_ups,
            fallbacks + more.fallbacks};
  }
};

/// One equation's KSP, with the options prefix `name`_.
class LinearSolver {
 public:
  /// `evolving` says that each matrix is near the last, so a costly preconditioner can be kept.
  LinearSolver(SolverSpace& space, std::string name, bool evolving);

  /// Starts from zero, and leaves the solution with current ghosts. A failed solve is tried again
  /// with a new preconditioner and then with GAMG; if all fail it throws StepFailure.
  void solve(Stencil& matrix, Field& rhs, Field& solution, const SolveControl& control);

  /// Whether it can solve a part of such a matrix, with the solution zero elsewhere.
  [[nodiscard]] bool takes_parts(const MatrixTraits& traits) const;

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
  void choose_field_iteration();
  [[nodiscard]] StoppingRule stopping_rule(const Method& method, const SolveControl& control) const;
  [[nodiscard]] bool iterates_on_fields(const Stencil& matrix) const;
  bool solve_on_fields(const Stencil& matrix, const Field& rhs, Field& solution,
                       const SolveControl& control);
  void solve_on_vectors(const Stencil& matrix, const Field& rhs, Field& solution,
                        const SolveControl& control);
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
  std::unique_ptr<Preconditioner> field_preconditioner_;  ///< null if PETSc is to iterate
  bool conjugate_ = false;
  bool field_set_up_ = false;
  SolverCounts counts_;
};

}  // namespace ingot
