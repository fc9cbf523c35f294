#include "petsc/check.hpp"

#include <utility>

#include "ingot/error.hpp"
#include "petsc/collective.hpp"
#include "petsc/version.hpp"

namespace ingot::petsc {
namespace {

/// How long ranks may be apart in meeting the same error.
constexpr double patience_seconds = 2;

/// The ranks that must fail together, on a communicator that carries nothing else.
MPI_Comm team = MPI_COMM_NULL;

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

std::string take_message() {
  std::string message = std::exchange(last_message(), "");
  return message.empty() ? "it gave no reason" : message;
}

[[noreturn]] void fail(Status status, const std::string& message) {
  if (team != MPI_COMM_NULL && !all_arrive(team, patience_seconds)) abort_job(status, message);
  throw Error(status, message);
}

/// Sets the team for a scope in which PETSc itself cannot be called on.
class Team {
 public:
  Team() { MPI_Comm_dup(MPI_COMM_WORLD, &team); }
  ~Team() { MPI_Comm_free(&team); }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
};

}  // namespace

void check(PetscErrorCode code) {
  if (code == success) return;
  if (caused_by_options(code)) {
    fail(Status::bad_input, "PETSc rejects the solver options: " + take_message());
  }
  fail(Status::numerical_failure, "PETSc error " + std::to_string(code) + ": " + take_message());
}

void check_options(PetscErrorCode code, const std::string& solver) {
  if (code == success) return;
  if (code == PETSC_ERR_MEM || code == PETSC_ERR_FP || code == PETSC_ERR_NOT_CONVERGED) check(code);
  fail(Status::bad_input,
       "PETSc rejects the options of the " + solver + " solver: " + take_message());
}

QuietErrors::QuietErrors(MPI_Comm comm) : outer_team_(team) {
  check(PetscPushErrorHandler(remember, nullptr));
  MPI_Comm_dup(comm, &team);
}

QuietErrors::~QuietErrors() {
  MPI_Comm_free(&team);
  team = outer_team_;
  static_cast<void>(PetscPopErrorHandler());
}

void initialize(int argc, char** argv) {
  const Team all;
  // PETSc's own handler would turn a request to stop into an abort.
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check(PetscPushErrorHandler(remember, nullptr));
  if (PetscInitialize(&argc, &argv, nullptr, nullptr) != success) {
    fail(Status::bad_input,
         "PETSc could not start; check its options and any -options_file: " + take_message());
  }
  check(PetscPopErrorHandler());
}

void finalize() {
  static_cast<void>(PetscPushErrorHandler(remember, nullptr));
  if (PetscFinalize() == success) return;
  const std::string message =
      "the results are complete, but PETSc failed to shut down: " + take_message();
  if (size_of(MPI_COMM_WORLD) > 1) abort_job(Status::bad_input, message);
  warn(MPI_COMM_WORLD, message);
}

}  // namespace ingot::petsc
