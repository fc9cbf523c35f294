#include "solve/linear_solver.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grid/simd.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"
#include "petsc/options.hpp"
#include "petsc/version.hpp"
#include "solve/pcmg_levels.hpp"
#include "solve/preconditioner.hpp"
#include "solve/solver_choices.hpp"

namespace ingot {
namespace {

using petsc::check;

/// An algebraic multigrid set-up costs about this many of its iterations, so it is redone once
/// keeping it has cost as much.
constexpr int set_up_cost = 30;

/// Diffusion hides smooth errors from the residual, and magnifies rough ones in the next step's
/// right-hand side, both by the diffusion number. Past this one the tolerance shrinks to match.
constexpr double tighten_above = 10;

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

/// A method that does not test the true residual must still have reduced it this far.
constexpr double loosest_unchecked = 1e-2;

}  // namespace

SolverSpace::SolverSpace(const Grid& on) : grid(on), operand(on.layout()) {
  register_preconditioners();
  check(DMCreateGlobalVector(grid.dm(), rhs.out()));
  check(DMCreateGlobalVector(grid.dm(), solution.out()));
}

Vec SolverSpace::residual() {
  if (residual_ == nullptr) check(VecDuplicate(rhs, residual_.out()));
  return residual_;
}

LinearSolver::LinearSolver(SolverSpace& space, std::string name, bool evolving)
    : space_(space), name_(std::move(name)), evolving_(evolving), method_(make_method(false)) {
  read_fallback_options();
}

// The fallback is seldom needed. This finds a bad option at once, and keeps the good ones, those of
// its inner solvers included, from being reported as unused.
void LinearSolver::read_fallback_options() const {
  const std::string prefix = "-" + name_ + "_fallback_";
  const auto options = petsc::options_from(prefix);
  if (options.empty()) return;
  static_cast<void>(make_method(true));
  for (const auto& [option, value] : options) {
    const std::string own = option.substr(prefix.size());
    const bool inner =
        own.find("_ksp_") != std::string::npos || own.find("_pc_") != std::string::npos;
    if (inner || own.starts_with("pc_gamg_")) petsc::option_text("", option.substr(1));
  }
}

LinearSolver::Method LinearSolver::make_method(bool fallback) const {
  Method method;
  check(KSPCreate(space_.grid.comm(), method.ksp.out()));
  const std::string prefix = name_ + (fallback ? "_fallback_" : "_");
  check(KSPSetOptionsPrefix(method.ksp, prefix.c_str()));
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
  petsc::check_options(KSPSetFromOptions(method.ksp), name_);
  // Otherwise the matrix would stay scaled, and the next one not be.
  check(KSPSetDiagonalScaleFix(method.ksp, PETSC_TRUE));
  // The presets ask for the true residual, which not every method can give.
  KSPNormType norm = KSP_NORM_DEFAULT;
  if (KSPGetNormType(method.ksp, &norm) != petsc::success) {
    check(KSPSetNormType(method.ksp, KSP_NORM_DEFAULT));
  }
  const SolverChoice choice(method.ksp);
  choice.refuse_if_unsafe(prefix, size_of(space_.grid.comm()));
  if (choice.takes_first_guess()) check(KSPSetInitialGuessNonzero(method.ksp, PETSC_TRUE));
  method.tests_true_residual = norm == KSP_NORM_UNPRECONDITIONED && choice.is_trusted();
  method.costly_set_up =
      evolving_ && choice.is_algebraic_multigrid() && choice.method != KSPPREONLY;
  choose_matrix(method, prefix, choice.preconditioner);
  return method;
}

void LinearSolver::choose_matrix(Method& method, const std::string& prefix,
                                 const std::string& type) const {
  PC pc = nullptr;
  check(KSPGetPC(method.ksp, &pc));
  if (type == PCMG) {
    supply_pcmg_levels(space_.grid, pc, !petsc::option_text(prefix, "pc_mg_levels").empty());
  }
  if (!works_on_stencil(type) && type != PCPFMG) {
    const std::string format = petsc::option_text(prefix, "mat_type");
    method.matrix =
        format.empty() ? make_aij_matrix(space_.grid) : make_converted_matrix(space_.grid, format);
    return;
  }
  PetscBool scaled = PETSC_FALSE;
  check(KSPGetDiagonalScale(method.ksp, &scaled));
  if (scaled == PETSC_TRUE) {
    throw Error(
        Status::bad_input,
        fmt::format("-{0}ksp_diagonal_scale cannot scale the matrix of {1}; leave it out, or "
                    "choose another -{0}pc_type",
                    prefix, type));
  }
  method.matrix = type == PCPFMG ? make_hypre_struct_matrix(space_.grid)
                                 : make_stencil_matrix(space_.grid, space_.operand);
}

void LinearSolver::load(Method& method, const Stencil& matrix) {
  method.matrix->load(matrix);
  check(KSPSetOperators(method.ksp, method.matrix->multiplier(), method.matrix->mat()));
}

bool LinearSolver::truly_converged(const Method& method, double relative, double absolute) const {
  if (method.tests_true_residual) return true;
  check(MatResidual(method.matrix->mat(), space_.rhs, space_.solution, space_.residual()));
  PetscReal left = 0;
  PetscReal whole = 0;
  check(VecNorm(space_.residual(), NORM_2, &left));
  check(VecNorm(space_.rhs, NORM_2, &whole));
  return left <= std::max(std::max(relative, loosest_unchecked) * whole, absolute);
}

KSPConvergedReason LinearSolver::attempt(Method& method, const SolveControl& control) {
  const bool keep = method.costly_set_up && method.fresh_iterations >= 0;
  check(KSPSetReusePreconditioner(method.ksp, keep ? PETSC_TRUE : PETSC_FALSE));
  if (!keep && !control.same_matrix) ++counts_.set_ups;

  method.matrix->describe(control.traits);
  const Tolerances given(method.ksp);
  Tolerances used = given;
  const double tightening =
      tighten_above / std::max(control.traits.diffusion_number, tighten_above);
  used.relative = std::max(given.relative * tightening, std::min(given.relative, 1e-12));
  used.absolute =
      std::max(given.absolute, control.noise * std::sqrt(space_.grid.domain().cell_count()));
  used.apply_to(method.ksp);
  const PetscErrorCode code = KSPSolve(method.ksp, space_.rhs, space_.solution);
  method.proven ? check(code) : petsc::check_options(code, name_);
  given.apply_to(method.ksp);

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt count = 0;
  check(KSPGetConvergedReason(method.ksp, &reason));
  check(KSPGetIterationNumber(method.ksp, &count));
  const auto iterations = static_cast<int>(count);
  counts_.iterations += iterations;
  method.proven = method.proven || iterations > 0;
  if (!keep) {
    method.fresh_iterations = iterations;
    method.extra_iterations = 0;
  } else if (!control.same_matrix) {
    method.extra_iterations += iterations - std::min(iterations, method.fresh_iterations);
    if (method.extra_iterations > set_up_cost) method.fresh_iterations = -1;
  }
  const bool falsely = reason > 0 && !truly_converged(method, given.relative, used.absolute);
  return falsely ? KSP_DIVERGED_ITS : reason;
}

void LinearSolver::recover(const Stencil& matrix, const Field& rhs, const SolveControl& control,
                           KSPConvergedReason reason) {
  const Grid& grid = space_.grid;
  const std::string cause = KSPConvergedReasons[reason];
  PetscReal size = 0;
  check(VecNorm(space_.rhs, NORM_2, &size));
  const auto succeeds = [&](Method& method) {
    load(method, matrix);
    check(VecZeroEntries(space_.solution));
    return attempt(method, control) > 0;
  };
  method_ = make_method(false);
  if (!std::isfinite(size)) {
    loaded_ = false;
    throw StepFailure(name_, "a value is not finite", position_of_largest(grid, rhs));
  }
  // A preconditioner that diverges as a plain iteration still serves a Krylov method.
  const bool plain = SolverChoice(method_.ksp).method == KSPRICHARDSON;
  if (plain) check(KSPSetType(method_.ksp, KSPFGMRES));
  const bool recovered = succeeds(method_);
  if (plain) {
    method_ = make_method(false);
    loaded_ = false;
  }
  if (recovered) return;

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
  Field misfit(grid.layout());
  Vec residual = space_.residual();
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
  if (!control.same_matrix || !loaded_) load(method_, matrix);
  loaded_ = true;
  ++counts_.solves;
  const KSPConvergedReason reason = attempt(method_, control);
  if (reason < 0) recover(matrix, rhs, control, reason);
  unpack(rows, petsc::ReadView(space_.solution).data(), solution.data());
  space_.grid.halo().exchange(solution);
}

}  // namespace ingot
