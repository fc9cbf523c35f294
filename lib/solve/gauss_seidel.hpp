#pragma once

#include "solve/preconditioner.hpp"

namespace ingot {

/// One symmetric Gauss-Seidel sweep on each rank's block. It needs no set-up, and carries a
/// correction downstream across the whole block, which suits upwind matrices used only once.
class GaussSeidel : public Preconditioner {
 public:
  explicit GaussSeidel(const Layout& layout);
  void set_up(const Stencil& matrix, const MatrixTraits& /*traits*/) override { matrix_ = &matrix; }
  void apply(Rows rows, const Field& residual, Field& correction) override;
  [[nodiscard]] bool takes_parts(const MatrixTraits& /*traits*/) const override { return true; }

 private:
  template <int Dim, int Direction>
  void sweep_row(Row row, const double* residual, double* correction);
  template <int Dim>
  void sweep(Rows rows, const double* residual, double* correction);

  const Layout& layout_;
  const Stencil* matrix_ = nullptr;
  std::vector<double> carry_;
};

}  // namespace ingot
