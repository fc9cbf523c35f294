#include "assembly/linear_solver.hpp"

#include <fmt/core.h>

#include <cmath>

#include "assembly/preconditioner.hpp"
#include "grid/simd.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

using petsc::check;

/// An algebraic multigrid set-up costs about this many of its iterations, so it is redone once
/// keeping it has cost as much.
constexpr int set_up_cost = 30;

struct Tolerances {
  explicit Tolerances(KSP ksp) {
    check(KSPGetTolerances(ksp, &relative, &absolute, &divergence, &iterations));
  }
  void apply_to(KSP ksp) const {
    check(KSPSetTolerances(ksp, relative, absolute, divergence, iterations));
  }
  PetscReal relative = 0, absolute = 0, divergence = 0;
  PetscInt iterations = 0;
};

}  // namespace

SolverSpace::SolverSpace(const Grid& on) : grid(on), scratch(on.layout()) {
  register_preconditioners();
  check(DMCreateGlobalVector(grid.dm(), rhs.out()));
  check(DMCreateGlobalVector(grid.dm(), solution.out()));
}

LinearSolver::LinearSolver(SolverSpace& space, std::string name, bool evolving)
    : space_(space), name_(std::move(name)), evolving_(evolving), method_(make_method(false)) {}

LinearSolver::Method LinearSolver::make_method(bool fallback) const {
  Method method;
  check(KSPCreate(space_.grid.comm(), method.ksp.out()));
  check(KSPSetOptionsPrefix(method.ksp, (name_ + (fallback ? "_fallback_" : "_")).c_str()));
  PC pc = nullptr;
  check(KSPGetPC(method.ksp, &pc));
  // The test for divergence would compare the first guess with a right-hand side that may be tiny.
  Tolerances patient(method.ksp);
  patient.divergence = 1e30;
  patient.apply_to(method.ksp);
  if (fallback) {
    Tolerances tolerances(method_.ksp);
    tolerances.iterations = 500;
    tolerances.apply_to(method.ksp);
    check(KSPSetType(method.ksp, KSPFGMRES));
    check(PCSetType(pc, PCGAMG));
  }
  check(KSPSetFromOptions(method.ksp));

  PetscBool direct = PETSC_FALSE;
  check(PetscObjectTypeCompare(method.ksp.object(), KSPPREONLY, &direct));
  if (direct == PETSC_FALSE) check(KSPSetInitialGuessNonzero(method.ksp, PETSC_TRUE));
  PCType pc_type = nullptr;
  check(PCGetType(pc, &pc_type));
  const std::string_view type = pc_type != nullptr ? pc_type : "";
  method.costly_set_up =
      evolving_ && direct == PETSC_FALSE && (type == PCGAMG || type == PCHYPRE || type == PCML);
  if (works_on_stencil(type)) {
    method.matrix = make_stencil_matrix(space_.grid, space_.scratch);
  } else if (type == PCPFMG) {
    method.matrix = make_hypre_struct_matrix(space_.grid);
  } else {
    method.matrix = make_aij_matrix(space_.grid);
  }
  check(KSPSetOperators(method.ksp, method.matrix->mat(), method.matrix->mat()));
  return method;
}

KSPConvergedReason LinearSolver::attempt(Method& method, const SolveControl& control) {
  const bool keep = method.costly_set_up && method.fresh_iterations >= 0;
  check(KSPSetReusePreconditioner(method.ksp, keep ? PETSC_TRUE : PETSC_FALSE));
  if (!keep && !control.same_matrix) ++counts_.set_ups;

  const Tolerances given(method.ksp);
  Tolerances used = given;
  used.relative = std::max(given.relative * control.tightening, std::min(given.relative, 1e-12));
  used.absolute =
      std::max(given.absolute, control.noise * std::sqrt(space_.grid.domain().cell_count()));
  used.apply_to(method.ksp);
  check(KSPSolve(method.ksp, space_.rhs, space_.solution));
  given.apply_to(method.ksp);

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt count = 0;
  check(KSPGetConvergedReason(method.ksp, &reason));
  check(KSPGetIterationNumber(method.ksp, &count));
  const auto iterations = static_cast<int>(count);
  counts_.iterations += iterations;
  if (!keep) {
    method.fresh_iterations = iterations;
    method.extra_iterations = 0;
  } else if (!control.same_matrix) {
    method.extra_iterations += iterations - std::min(iterations, method.fresh_iterations);
    if (method.extra_iterations > set_up_cost) method.fresh_iterations = -1;
  }
  return reason;
}

void LinearSolver::recover(const Stencil& matrix, const Field& rhs, const SolveControl& control,
                           KSPConvergedReason reason) {
  const Grid& grid = space_.grid;
  const std::string cause = KSPConvergedReasons[reason];
  PetscReal size = 0;
  check(VecNorm(space_.rhs, NORM_2, &size));
  const auto succeeds = [&](Method& method) {
    method.matrix->load(matrix);
    check(VecZeroEntries(space_.solution));
    return attempt(method, control) > 0;
  };
  method_ = make_method(false);
  if (!std::isfinite(size)) {
    loaded_ = false;
    throw StepFailure(name_, "a value is not finite", position_of_largest(grid, rhs));
  }
  if (succeeds(method_)) return;

  Method fallback = make_method(true);
  if (succeeds(fallback)) {
    if (counts_.fallbacks++ == 0) {
      warn(grid.comm(), fmt::format("the {} solve failed ({}) and was redone with GAMG, which is "
                                    "slow; summary.json counts how often. Check the -{}_ options",
                                    name_, cause, name_));
    }
    return;
  }
  method_ = make_method(false);
  loaded_ = false;
  Field& misfit = space_.scratch;
  petsc::OwnedVec residual;
  check(VecDuplicate(space_.rhs, residual.out()));
  check(MatResidual(fallback.matrix->mat(), space_.rhs, space_.solution, residual));
  unpack(grid.layout().rows(), petsc::ReadView(residual).data(), misfit.data());
  throw StepFailure(name_, "the solve did not converge (" + cause + "), nor did it with GAMG",
                    position_of_largest(grid, misfit));
}

void LinearSolver::solve(const Stencil& matrix, const Field& rhs, Field& solution,
                         const SolveControl& control) {
  const std::vector<Row>& rows = space_.grid.layout().rows();
  pack(rows, rhs.data(), petsc::WriteView(space_.rhs).data());
  {
    const petsc::WriteView view(space_.solution);
    const double scale = control.guess_scale;
    for (const Row row : rows) {
      const double* last = solution.data() + row.start;
      double* guess = view.data() + row.packed;
      INGOT_SIMD
      for (Index i = 0; i < row.length; ++i) guess[i] = scale * last[i];
    }
  }
  if (!control.same_matrix || !loaded_) method_.matrix->load(matrix);
  loaded_ = true;
  ++counts_.solves;
  const KSPConvergedReason reason = attempt(method_, control);
  if (reason < 0) recover(matrix, rhs, control, reason);
  unpack(rows, petsc::ReadView(space_.solution).data(), solution.data());
  space_.grid.halo().exchange(solution);
}

}  // namespace ingot
