#include "solve/solver_choices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ingot/error.hpp"
#include "petsc/check.hpp"
#include "petsc/options.hpp"
#include "solve/preconditioner.hpp"

namespace ingot {
namespace {

bool is_among(const std::string& type, std::initializer_list<const char*> types) {
  return std::count(types.begin(), types.end(), type) > 0;
}

}  // namespace

SolverChoice::SolverChoice(KSP ksp) {
  PC pc = nullptr;
  KSPType ksp_type = nullptr;
  PCType pc_type = nullptr;
  petsc::check(KSPGetPC(ksp, &pc));
  petsc::check(KSPGetType(ksp, &ksp_type));
  petsc::check(PCGetType(pc, &pc_type));
  method = ksp_type != nullptr ? ksp_type : "";
  preconditioner = pc_type != nullptr ? pc_type : "";
}

void SolverChoice::refuse_if_unsafe(const std::string& prefix, int ranks) const {
  const auto refuse = [](const std::string& text) { throw Error(Status::bad_input, text); };
  for (const auto& [option, value] : petsc::options_from("-" + prefix)) {
    const bool outermost =
        option == "-" + prefix + "pc_type" || option.ends_with("_fallback_pc_type");
    if (option.ends_with("_pc_type") && value == PCMG && !outermost) {
      refuse(option + " mg: only the outermost PCMG can be given its grids; nest gamg instead");
    }
  }
  if (is_among(method, {KSPBICG, KSPCGNE, KSPIBCGS}) &&
      is_among(preconditioner, {PCGAMG, PCMG, PCML, PCHMG})) {
    refuse(
        fmt::format("-{0}ksp_type {1} needs the transpose of the preconditioner, which {2} cannot "
                    "give; choose another -{0}ksp_type or -{0}pc_type",
                    prefix, method, preconditioner));
  }
  if (ranks > 1 && is_among(preconditioner, {PCEISENSTAT, PCDEFLATION, PCTFS})) {
    refuse(fmt::format("-{}pc_type {} does not work here on more than one rank", prefix,
                       preconditioner));
  }
}

bool SolverChoice::is_trusted() const {
  return is_among(method, {KSPCG, KSPBCGS, KSPGMRES, KSPFGMRES, KSPRICHARDSON}) &&
         (works_on_stencil(preconditioner) || is_algebraic_multigrid() ||
          is_among(preconditioner, {PCPFMG, PCBJACOBI, PCASM, PCILU, PCICC, PCJACOBI}));
}

bool SolverChoice::is_algebraic_multigrid() const {
  return is_among(preconditioner, {PCGAMG, PCHYPRE, PCML});
}

bool needs_whole_box(const std::string& equation) {
  return std::ranges::any_of(petsc::options_from("-" + equation + "_"), [](const auto& option) {
    return option.first.ends_with("_pc_type") && is_among(option.second, {PCMG, PCPFMG});
  });
}

}  // namespace ingot
