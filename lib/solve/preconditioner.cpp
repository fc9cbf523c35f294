#include "solve/preconditioner.hpp"

#include <petsc/private/pcimpl.h>

#include "petsc/version.hpp"
#include "solve/gauss_seidel.hpp"
#include "solve/matrix.hpp"
#include "solve/multigrid.hpp"

namespace ingot {
namespace {

using petsc::check;

/// Gauss-Seidel needs about as many sweeps as the diffusion number, and multigrid with its set-up
/// costs about this many.
constexpr double multigrid_above = 4;

/// Gauss-Seidel where storage and convection dominate, and multigrid where diffusion does.
class Automatic : public Preconditioner {
 public:
  Automatic(const Grid& grid, int sweeps)
      : gauss_seidel_(grid.layout()), multigrid_(grid, sweeps) {}

  void set_up(const Stencil& matrix, const MatrixTraits& traits) override {
    chosen_ = &multigrid_;
    if (takes_parts(traits)) chosen_ = &gauss_seidel_;
    chosen_->set_up(matrix, traits);
  }
  void apply(Rows rows, const Field& residual, Field& correction) override {
    chosen_->apply(rows, residual, correction);
  }
  [[nodiscard]] bool takes_parts(const MatrixTraits& traits) const override {
    return traits.diffusion_number <= multigrid_above;
  }

 private:
  GaussSeidel gauss_seidel_;
  Multigrid multigrid_;
  Preconditioner* chosen_ = nullptr;
};

Preconditioner* held_by(PC pc) { return static_cast<Preconditioner*>(pc->data); }

StencilContext& context_of(PC pc) {
  StencilContext* context = nullptr;
  check(MatShellGetContext(pc->pmat, &context));
  return *context;
}

PetscErrorCode set_up(PC pc) {
  PetscBool is_shell = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc->pmat), MATSHELL, &is_shell));
  if (is_shell == PETSC_FALSE) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_SUP,
            "ingot_mg, ingot_sgs and ingot_auto cannot be nested in another PC");
  }
  const StencilContext& context = context_of(pc);
  if (pc->data == nullptr) {
    PCType type = nullptr;
    const char* prefix = nullptr;
    check(PCGetType(pc, &type));
    check(PCGetOptionsPrefix(pc, &prefix));
    pc->data = make_preconditioner(type, *context.grid, prefix).release();
  }
  held_by(pc)->set_up(*context.stencil, context.traits);
  return petsc::success;
}

PetscErrorCode apply(PC pc, Vec residual, Vec correction) {
  const StencilContext& context = context_of(pc);
  const Rows rows = context.grid->layout().rows();
  const Loan given = context.fields->borrow("residual");
  const Loan found = context.fields->borrow("correction");
  unpack(rows, petsc::ReadView(residual).data(), given->data());
  found->fill(0, context.grid->layout());
  held_by(pc)->apply(rows, *given, *found);
  pack(rows, found->data(), petsc::WriteView(correction).data());
  return petsc::success;
}

PetscErrorCode release(PC pc) {
  delete held_by(pc);
  pc->data = nullptr;
  return petsc::success;
}

PetscErrorCode create(PC pc) {
  pc->data = nullptr;
  pc->ops->setup = set_up;
  pc->ops->apply = apply;
  pc->ops->reset = release;
  pc->ops->destroy = release;
  return petsc::success;
}

}  // namespace

std::unique_ptr<Preconditioner> make_preconditioner(std::string_view type, const Grid& grid,
                                                    const char* prefix) {
  if (type == gauss_seidel_name) return std::make_unique<GaussSeidel>(grid.layout());
  PetscInt given = 4;
  check(PetscOptionsGetInt(nullptr, prefix, "-pc_ingot_mg_sweeps", &given, nullptr));
  const int sweeps = std::max(1, static_cast<int>(given));
  if (type == automatic_name) return std::make_unique<Automatic>(grid, sweeps);
  return std::make_unique<Multigrid>(grid, sweeps);
}

void register_preconditioners() {
  for (const char* name : {multigrid_name, gauss_seidel_name, automatic_name})
    check(PCRegister(name, create));
}

bool works_on_stencil(std::string_view pc_type) {
  return pc_type == multigrid_name || pc_type == gauss_seidel_name || pc_type == automatic_name;
}

}  // namespace ingot
