// A Stencil as a PETSc matrix, in the format that the chosen preconditioner needs.
#pragma once

#include <memory>
#include <string>

#include "assembly/stencil.hpp"
#include "grid/grid.hpp"
#include "grid/pool.hpp"

namespace ingot {

class Matrix {
 public:
  virtual ~Matrix() = default;
  virtual void load(const Stencil& stencil) = 0;
  virtual void describe(const MatrixTraits& /*traits*/) {}
  /// What preconditioners are built from, and what the Krylov method multiplies by.
  [[nodiscard]] Mat mat() const { return mat_; }
  [[nodiscard]] virtual Mat multiplier() const { return mat_; }

 protected:
  /// Also tells PETSc that the values have changed, so that preconditioners are set up again.
  void finish_assembly() const {
    petsc::check(MatAssemblyBegin(mat_, MAT_FINAL_ASSEMBLY));
    petsc::check(MatAssemblyEnd(mat_, MAT_FINAL_ASSEMBLY));
  }

  petsc::OwnedMat mat_;
};

/// MatAIJ. The first load goes through MatSetValuesStencil; later ones overwrite values in bulk.
std::unique_ptr<Matrix> make_aij_matrix(const Grid& grid);

/// The same with a copy of another `type` to multiply by, since few preconditioners take anything
/// but AIJ. A type that cannot hold these matrices is bad input.
std::unique_ptr<Matrix> make_converted_matrix(const Grid& grid, const std::string& type);

/// hypre's structured format, which PFMG needs.
std::unique_ptr<Matrix> make_hypre_struct_matrix(const Grid& grid);

/// A shell that multiplies by the loaded stencil where it lies. With a `multiplier`, the
/// Krylov method multiplies by that, and only the preconditioner sees the shell.
std::unique_ptr<Matrix> make_stencil_matrix(const Grid& grid, Pool<Field>& fields,
                                            std::unique_ptr<Matrix> multiplier = {});

/// The context of that shell, through which the structured preconditioners reach the diagonals.
struct StencilContext {
  const Grid* grid;
  const Stencil* stencil;
  Pool<Field>* fields;
  MatrixTraits traits{};
};

}  // namespace ingot
