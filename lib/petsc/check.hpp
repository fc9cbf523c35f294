#pragma once

#include <petscsys.h>

namespace ingot::petsc {

/// Throws unless `code` is success. Errors that solver options cause arise on all ranks and become
/// ingot::Error; any other may be local to a rank and becomes std::runtime_error.
void check(PetscErrorCode code);

/// While one exists, PETSc hands its messages to check() instead of printing a trace on each rank.
class QuietErrors {
 public:
  QuietErrors();
  ~QuietErrors();
  QuietErrors(const QuietErrors&) = delete;
  QuietErrors& operator=(const QuietErrors&) = delete;
};

}  // namespace ingot::petsc
