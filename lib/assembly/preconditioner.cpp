#include "assembly/preconditioner.hpp"

#include <petsc/private/pcimpl.h>

#include "assembly/gauss_seidel.hpp"
#include "assembly/matrix.hpp"
#include "assembly/multigrid.hpp"
#include "petsc/version.hpp"

namespace ingot {
namespace {

using petsc::check;

constexpr const char* multigrid_name = "ingot_mg";
constexpr const char* gauss_seidel_name = "ingot_sgs";

Preconditioner* held_by(PC pc) { return static_cast<Preconditioner*>(pc->data); }

std::unique_ptr<Preconditioner> make_multigrid(PC pc, const StencilContext& context) {
  const char* prefix = nullptr;
  check(PCGetOptionsPrefix(pc, &prefix));
  PetscInt sweeps = 3;
  check(PetscOptionsGetInt(nullptr, prefix, "-pc_ingot_mg_sweeps", &sweeps, nullptr));
  return std::make_unique<Multigrid>(*context.grid, context.stencil->is_symmetric(),
                                     std::max(1, static_cast<int>(sweeps)));
}

std::unique_ptr<Preconditioner> make_gauss_seidel(PC /*pc*/, const StencilContext& context) {
  return std::make_unique<GaussSeidel>(context.grid->layout());
}

template <auto Make>
PetscErrorCode set_up(PC pc) {
  PetscBool is_shell = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc->pmat), MATSHELL, &is_shell));
  if (is_shell == PETSC_FALSE) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SUP,
            "ingot_mg and ingot_sgs cannot be nested in another PC");
  }
  StencilContext* context = nullptr;
  check(MatShellGetContext(pc->pmat, &context));
  if (pc->data == nullptr) pc->data = Make(pc, *context).release();
  held_by(pc)->set_up(*context->stencil);
  return petsc::success;
}

PetscErrorCode apply(PC pc, Vec residual, Vec correction) {
  held_by(pc)->apply(petsc::ReadView(residual).data(), petsc::WriteView(correction).data());
  return petsc::success;
}

PetscErrorCode release(PC pc) {
  delete held_by(pc);
  pc->data = nullptr;
  return petsc::success;
}

template <auto Make>
PetscErrorCode create(PC pc) {
  pc->data = nullptr;
  pc->ops->setup = set_up<Make>;
  pc->ops->apply = apply;
  pc->ops->reset = release;
  pc->ops->destroy = release;
  return petsc::success;
}

}  // namespace

void register_preconditioners() {
  check(PCRegister(multigrid_name, create<make_multigrid>));
  check(PCRegister(gauss_seidel_name, create<make_gauss_seidel>));
}

bool works_on_stencil(std::string_view pc_type) {
  return pc_type == multigrid_name || pc_type == gauss_seidel_name;
}

}  // namespace ingot
