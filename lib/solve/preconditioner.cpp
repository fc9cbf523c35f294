#include "solve/preconditioner.hpp"

#include <petsc/private/pcimpl.h>

#include <functional>

#include "petsc/version.hpp"
#include "solve/gauss_seidel.hpp"
#include "solve/matrix.hpp"
#include "solve/multigrid.hpp"

namespace ingot {
namespace {

using petsc::check;

constexpr const char* multigrid_name = "ingot_mg";
constexpr const char* gauss_seidel_name = "ingot_sgs";
constexpr const char* automatic_name = "ingot_auto";

/// Gauss-Seidel needs about as many sweeps as the diffusion number, and multigrid with its set-up
/// costs about this many.
constexpr double multigrid_above = 4;

/// Gauss-Seidel where storage and convection dominate, and multigrid where diffusion does.
class Automatic : public Preconditioner {
 public:
  Automatic(const Layout& layout, std::function<std::unique_ptr<Preconditioner>()> make_multigrid)
      : gauss_seidel_(layout), make_multigrid_(std::move(make_multigrid)) {}

  void set_up(const Stencil& matrix, const MatrixTraits& traits) override {
    chosen_ = &gauss_seidel_;
    if (traits.diffusion_number > multigrid_above) {
      if (!multigrid_) multigrid_ = make_multigrid_();  // a liquid metal never pays for it
      chosen_ = multigrid_.get();
    }
    chosen_->set_up(matrix, traits);
  }
  void apply(const double* residual, double* correction) override {
    chosen_->apply(residual, correction);
  }

 private:
  GaussSeidel gauss_seidel_;
  std::function<std::unique_ptr<Preconditioner>()> make_multigrid_;
  std::unique_ptr<Preconditioner> multigrid_;
  Preconditioner* chosen_ = nullptr;
};

Preconditioner* held_by(PC pc) { return static_cast<Preconditioner*>(pc->data); }

int sweeps_of(PC pc) {
  const char* prefix = nullptr;
  check(PCGetOptionsPrefix(pc, &prefix));
  PetscInt sweeps = 3;
  check(PetscOptionsGetInt(nullptr, prefix, "-pc_ingot_mg_sweeps", &sweeps, nullptr));
  return std::max(1, static_cast<int>(sweeps));
}

std::unique_ptr<Preconditioner> make_multigrid(PC pc, const StencilContext& context) {
  return std::make_unique<Multigrid>(*context.grid, context.stencil->is_symmetric(), sweeps_of(pc));
}

std::unique_ptr<Preconditioner> make_automatic(PC pc, const StencilContext& context) {
  return std::make_unique<Automatic>(context.grid->layout(), [context, sweeps = sweeps_of(pc)] {
    return std::make_unique<Multigrid>(*context.grid, context.stencil->is_symmetric(), sweeps);
  });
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
            "ingot_mg, ingot_sgs and ingot_auto cannot be nested in another PC");
  }
  StencilContext* context = nullptr;
  check(MatShellGetContext(pc->pmat, &context));
  if (pc->data == nullptr) pc->data = Make(pc, *context).release();
  held_by(pc)->set_up(*context->stencil, context->traits);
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
  check(PCRegister(automatic_name, create<make_automatic>));
}

bool works_on_stencil(std::string_view pc_type) {
  return pc_type == multigrid_name || pc_type == gauss_seidel_name || pc_type == automatic_name;
}

}  // namespace ingot
