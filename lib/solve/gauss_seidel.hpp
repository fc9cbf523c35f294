#pragma once

#include "solve/preconditioner.hpp"

namespace ingot {

/// One symmetric Gauss-Seidel sweep on each rank's block. It needs no set-up, and carries a
/// correction downstream across the whole block, which suits upwind matrices used only once.
class GaussSeidel : public Preconditioner {
 public:
  explicit GaussSeidel(const Layout& layout);
  void set_up(const Stencil& matrix, const MatrixTraits& /*traits*/) override { matrix_ = &matrix; }
  void apply(const double* residual, double* correction) override;

 private:
  template <int Dim, int Direction>
  void sweep_row(Row row, const double* residual);
  template <int Dim>
  void sweep(const double* residual, double* correction);

  const Layout& layout_;
  const Stencil* matrix_ = nullptr;
  Field solution_;
  std::vector<double> carry_;
};

}  // namespace ingot
