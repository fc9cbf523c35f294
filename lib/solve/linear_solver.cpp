#include "solve/linear_solver.hpp"

#include <fmt/format.h>

#include <cmath>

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
constexpr double tightest = 1e-12;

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

/// Gives the rows outside `part` the equation x = 0.
void fix_the_rest(const Layout& layout, Rows part, Stencil& matrix, Field& rhs) {
  for_each_gap(layout.rows(), part, [&](Index first, Index count) {
    for (int index = 0; index <= 2 * layout.dim(); ++index)
      std::fill_n(matrix.diagonal(index) + first, count, index == 0 ? 1 : 0);
    std::fill_n(rhs.data() + first, count, 0);
  });
}

}  // namespace

SolverSpace::SolverSpace(const Grid& on, Pool<Field>& lender) : grid(on), fields(lender) {
  register_preconditioners();
}

Vec SolverSpace::made(petsc::OwnedVec& vector) const {
  if (vector != nullptr) return vector;
  if (grid.layout().is_cropped()) {
    check(VecCreate(grid.comm(), vector.out()));
    check(VecSetSizes(vector, static_cast<PetscInt>(grid.layout().cells()), PETSC_DETERMINE));
    check(VecSetType(vector, VECSTANDARD));
  } else {
    check(DMCreateGlobalVector(grid.dm(), vector.out()));
  }
  return vector;
}

LinearSolver::LinearSolver(SolverSpace& space, std::string name, bool evolving)
    : space_(space), name_(std::move(name)), evolving_(evolving), method_(make_method(false)) {
  read_fallback_options();
  choose_field_iteration();
}

// Any option that the iterations on fields do not know, such as a monitor, leaves the solve to
// PETSc.
void LinearSolver::choose_field_iteration() {
  const SolverChoice choice(method_.ksp);
  conjugate_ = choice.method == KSPCG && choice.preconditioner == multigrid_name;
  const bool stationary = choice.method == KSPRICHARDSON && works_on_stencil(choice.preconditioner);
  const bool shell_alone = method_.matrix->multiplier() == method_.matrix->mat();
  if (!(conjugate_ || stationary) || !shell_alone || !method_.tests_true_residual) return;
  const std::string prefix = name_ + "_";
  const std::string start = "-" + prefix + "ksp_";
  const std::array known = {"type", "norm_type", "rtol", "atol", "max_it"};
  for (const auto& [option, value] : petsc::options_from(start)) {
    if (std::count(known.begin(), known.end(), option.substr(start.size())) == 0) return;
  }
  field_preconditioner_ = make_preconditioner(choice.preconditioner, space_.grid, prefix.c_str());
}

bool LinearSolver::iterates_on_fields(const Stencil& matrix) const {
  return field_preconditioner_ && (!conjugate_ || matrix.is_symmetric());
}

bool LinearSolver::takes_parts(const MatrixTraits& traits) const {
  return field_preconditioner_ && !conjugate_ && field_preconditioner_->takes_parts(traits);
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
  // A residual may well rise before it falls.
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
  // The presets ask for the true residual, which not every method can give.
  KSPNormType norm = KSP_NORM_DEFAULT;
  if (KSPGetNormType(method.ksp, &norm) != petsc::success) {
    check(KSPSetNormType(method.ksp, KSP_NORM_DEFAULT));
  }
  const SolverChoice choice(method.ksp);
  choice.refuse_if_unsafe(prefix, size_of(space_.grid.comm()));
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
  PetscBool scaled = PETSC_FALSE;
  check(petsc::undo_diagonal_scaling(method.ksp, &scaled));
  const std::string format = petsc::option_text(prefix, "mat_type");
  const bool stored = !format.empty() && format != "stencil";
  if (!works_on_stencil(type) && type != PCPFMG) {
    method.matrix =
        stored ? make_converted_matrix(space_.grid, format) : make_aij_matrix(space_.grid);
    return;
  }
  if (scaled == PETSC_TRUE) {
    throw Error(
        Status::bad_input,
        fmt::format("-{0}ksp_diagonal_scale cannot scale the matrix of {1}; leave it out, or "
                    "choose another -{0}pc_type",
                    prefix, type));
  }
  method.matrix =
      type == PCPFMG
          ? make_hypre_struct_matrix(space_.grid)
          : make_stencil_matrix(space_.grid, space_.fields,
                                stored ? make_converted_matrix(space_.grid, format) : nullptr);
}

void LinearSolver::load(Method& method, const Stencil& matrix) {
  method.matrix->load(matrix);
  check(KSPSetOperators(method.ksp, method.matrix->multiplier(), method.matrix->mat()));
}

bool LinearSolver::truly_converged(const Method& method, double relative, double absolute) const {
  if (method.tests_true_residual) return true;
  check(MatResidual(method.matrix->mat(), space_.rhs(), space_.solution(), space_.residual()));
  PetscReal left = 0;
  PetscReal whole = 0;
  check(VecNorm(space_.residual(), NORM_2, &left));
  check(VecNorm(space_.rhs(), NORM_2, &whole));
  return left <= std::max(std::max(relative, loosest_unchecked) * whole, absolute);
}

StoppingRule LinearSolver::stopping_rule(const Method& method, const SolveControl& control) const {
  const Tolerances given(method.ksp);
  const double tightening = tighten_above / std::max({control.traits.diffusion_number,
                                                      control.traits.pulled_cells, tighten_above});
  return {.relative = std::max(given.relative * tightening, std::min(given.relative, tightest)),
          .absolute = std::max(given.absolute,
                               control.noise * std::sqrt(space_.grid.domain().cell_count())),
          .most_iterations = static_cast<int>(given.iterations),
          .first_test = control.long_step && size_of(space_.grid.comm()) > 1 ? 2 : 1};
}

KSPConvergedReason LinearSolver::attempt(Method& method, const SolveControl& control) {
  const bool keep = method.costly_set_up && method.fresh_iterations >= 0;
  check(KSPSetReusePreconditioner(method.ksp, keep ? PETSC_TRUE : PETSC_FALSE));
  if (!keep && !control.same_matrix) ++counts_.set_ups;

  MatrixTraits traits = control.traits;
  traits.same_couplings =
      traits.same_couplings && !field_preconditioner_;  // else this one saw others
  method.matrix->describe(traits);
  const Tolerances given(method.ksp);
  const StoppingRule rule = stopping_rule(method, control);
  Tolerances used = given;
  used.relative = rule.relative;
  used.absolute = rule.absolute;
  used.apply_to(method.ksp);
  const PetscErrorCode code = KSPSolve(method.ksp, space_.rhs(), space_.solution());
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
  check(VecNorm(space_.rhs(), NORM_2, &size));
  const auto succeeds = [&](Method& method) {
    load(method, matrix);
    check(VecZeroEntries(space_.solution()));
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
  check(MatResidual(fallback.matrix->mat(), space_.rhs(), space_.solution(), residual));
  unpack(grid.layout().rows(), petsc::ReadView(residual).data(), misfit.data());
  throw StepFailure(name_, "the solve did not converge (" + cause + "), nor did it with GAMG",
                    position_of_largest(grid, misfit));
}

bool LinearSolver::solve_on_fields(const Stencil& matrix, const Field& rhs, Field& solution,
                                   const SolveControl& control) {
  if (!control.same_matrix || !field_set_up_) {
    field_preconditioner_->set_up(matrix, control.traits);
    ++counts_.set_ups;
  }
  field_set_up_ = true;
  const FieldSystem system = {space_.grid,
                              space_.fields,
                              matrix,
                              *field_preconditioner_,
                              control.part.value_or(space_.grid.layout().rows()),
                              rhs};
  const Iterated outcome = (conjugate_ ? iterate_conjugate_gradients : iterate_richardson)(
      system, stopping_rule(method_, control), solution);
  counts_.iterations += outcome.iterations;
  return outcome.converged;
}

void LinearSolver::solve_on_vectors(const Stencil& matrix, const Field& rhs, Field& solution,
                                    const SolveControl& control) {
  const Rows rows = space_.grid.layout().rows();
  pack(rows, rhs.data(), petsc::WriteView(space_.rhs()).data());
  KSPConvergedReason reason = KSP_DIVERGED_ITS;  // if that was tried, PETSc need not repeat it
  if (!iterates_on_fields(matrix)) {
    if (!control.same_matrix || !loaded_) load(method_, matrix);
    loaded_ = true;
    reason = attempt(method_, control);
  }
  if (reason < 0) recover(matrix, rhs, control, reason);
  solution.fill(0, space_.grid.layout());
  unpack(rows, petsc::ReadView(space_.solution()).data(), solution.data());
  space_.grid.halo().exchange(solution);
}

void LinearSolver::solve(Stencil& matrix, Field& rhs, Field& solution,
                         const SolveControl& control) {
  ++counts_.solves;
  if (iterates_on_fields(matrix) && solve_on_fields(matrix, rhs, solution, control)) return;
  if (control.part) fix_the_rest(space_.grid.layout(), *control.part, matrix, rhs);
  solve_on_vectors(matrix, rhs, solution, control);
}

}  // namespace ingot
