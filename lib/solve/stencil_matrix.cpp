#include "petsc/version.hpp"
#include "solve/matrix.hpp"

namespace ingot {
namespace {

using petsc::check;

class StencilMatrix : public Matrix {
 public:
  StencilMatrix(const Grid& grid, Pool<Field>& fields, std::unique_ptr<Matrix> multiplier)
      : context_{&grid, nullptr, &fields}, multiplier_(std::move(multiplier)) {
    const auto rows = static_cast<PetscInt>(grid.layout().cells());
    check(MatCreateShell(grid.comm(), rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, &context_,
                         mat_.out()));
    check(MatShellSetOperation(mat_, MATOP_MULT, reinterpret_cast<petsc::ShellOperation>(apply)));
  }

  void load(const Stencil& stencil) override {
    context_.stencil = &stencil;
    finish_assembly();
    if (multiplier_) multiplier_->load(stencil);
  }

  [[nodiscard]] Mat multiplier() const override {
    return multiplier_ ? multiplier_->multiplier() : mat();
  }

  void describe(const MatrixTraits& traits) override { context_.traits = traits; }

 private:
  static PetscErrorCode apply(Mat mat, Vec x, Vec product) {
    StencilContext* context = nullptr;
    check(MatShellGetContext(mat, &context));
    const Layout& layout = context->grid->layout();
    const Loan operand = context->fields->borrow("operand");
    unpack(layout.rows(), petsc::ReadView(x).data(), operand->data());
    context->grid->halo().exchange(*operand);
    multiply_packed(layout, *context->stencil, *operand, petsc::WriteView(product).data());
    return petsc::success;
  }

  StencilContext context_;
  std::unique_ptr<Matrix> multiplier_;
};

}  // namespace

std::unique_ptr<Matrix> make_stencil_matrix(const Grid& grid, Pool<Field>& fields,
                                            std::unique_ptr<Matrix> multiplier) {
  return std::make_unique<StencilMatrix>(grid, fields, std::move(multiplier));
}

}  // namespace ingot
