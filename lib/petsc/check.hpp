#pragma once

#include <petscsys.h>

#include <string>

namespace ingot::petsc {

/// Throws an ingot::Error unless `code` is success. See QuietErrors for the error of a lone rank.
void check(PetscErrorCode code);

/// The same where only a solver's options can be at fault, unless memory or arithmetic is.
void check_options(PetscErrorCode code, const std::string& solver);

/// While one exists, PETSc hands its messages to check() instead of printing a trace on each rank.
/// PETSc may fail on some ranks alone, while the others wait for them inside it. So check() first
/// waits a moment for all of `comm` to fail too; if they do not, it aborts the job with its
/// message.
class QuietErrors {
 public:
  /// Collective.
  explicit QuietErrors(MPI_Comm comm);
  ~QuietErrors();
  QuietErrors(const QuietErrors&) = delete;
  QuietErrors& operator=(const QuietErrors&) = delete;

 private:
  MPI_Comm outer_team_;
};

/// Starts PETSc on all ranks, with MPI running, and ends it. Their errors are handled as above.
void initialize(int argc, char** argv);
void finalize();

}  // namespace ingot::petsc
