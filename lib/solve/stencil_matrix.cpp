#include "petsc/version.hpp"
#include "solve/matrix.hpp"

namespace ingot {
namespace {

using petsc::check;

class StencilMatrix : public Matrix {
 public:
  StencilMatrix(const Grid& grid, Field& operand) : context_{&grid, nullptr, &operand} {
    const auto rows = static_cast<PetscInt>(grid.layout().cells());
    check(MatCreateShell(grid.comm(), rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, &context_,
                         mat_.out()));
    check(MatShellSetOperation(mat_, MATOP_MULT, reinterpret_cast<petsc::ShellOperation>(apply)));
  }

  void load(const Stencil& stencil) override {
    context_.stencil = &stencil;
    finish_assembly();
  }

  void describe(const MatrixTraits& traits) override { context_.traits = traits; }

 private:
  static PetscErrorCode apply(Mat mat, Vec x, Vec product) {
    StencilContext* context = nullptr;
    check(MatShellGetContext(mat, &context));
    const Layout& layout = context->grid->layout();
    unpack(layout.rows(), petsc::ReadView(x).data(), context->operand->data());
    context->grid->halo().exchange(*context->operand);
    multiply_packed(layout, *context->stencil, *context->operand, petsc::WriteView(product).data());
    return petsc::success;
  }

  StencilContext context_;
};

}  // namespace

std::unique_ptr<Matrix> make_stencil_matrix(const Grid& grid, Field& operand) {
  return std::make_unique<StencilMatrix>(grid, operand);
}

}  // namespace ingot
