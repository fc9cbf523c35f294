#include "petsc/check.hpp"

#include <string>
#include <utility>

#include "ingot/error.hpp"
#include "petsc/version.hpp"

namespace ingot::petsc {
namespace {

std::string& last_message() {
  static std::string message;
  return message;
}

PetscErrorCode remember(MPI_Comm /*comm*/, int /*line*/, const char* function, const char* /*file*/,
                        PetscErrorCode code, PetscErrorType type, const char* message,
                        void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr && function != nullptr) {
    last_message() = std::string(message) + " (in " + function + ")";
  }
  return code;
}

bool caused_by_options(PetscErrorCode code) {
  return code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_SUP ||
         code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG ||
         code == PETSC_ERR_ARG_INCOMP || code == PETSC_ERR_USER || code == PETSC_ERR_FILE_OPEN;
}

}  // namespace

void check(PetscErrorCode code) {
  if (code == success) return;
  const std::string message = std::exchange(last_message(), "");
  if (caused_by_options(code)) {
    throw Error(Status::bad_input, "PETSc rejects the solver options: " + message);
  }
  throw std::runtime_error("PETSc error " + std::to_string(code) + ": " + message);
}

QuietErrors::QuietErrors() { check(PetscPushErrorHandler(remember, nullptr)); }
QuietErrors::~QuietErrors() { static_cast<void>(PetscPopErrorHandler()); }

}  // namespace ingot::petsc
