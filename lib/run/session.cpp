#include <optional>

#include "ingot/ingot.hpp"
#include "petsc/check.hpp"
#include "petsc/collective.hpp"
#include "petsc/launch.hpp"
#include "run/runner.hpp"

namespace ingot {

namespace {

/// Not a member of Session, whose size is part of the library's binary interface.
std::optional<MpiLifetime> mpi;

}  // namespace

std::string version() { return INGOT_VERSION; }

Session::Session(int argc, char** argv) : owns_petsc_(PetscInitializeCalled == PETSC_FALSE) {
  if (owns_petsc_) {
    limit_blas_threads();
    mpi.emplace();
    petsc::initialize(argc, argv);
  }
  rank_ = rank_of(PETSC_COMM_WORLD);
}

Session::~Session() {
  if (!owns_petsc_) return;
  petsc::finalize();
  mpi.reset();
}

Status run(const RunOptions& options, const StepCallback& after_step) {
  if (PetscInitializeCalled == PETSC_FALSE) {
    throw Error(Status::bad_input, "make an ingot::Session before calling ingot::run");
  }
  return run_case(PETSC_COMM_WORLD, load_case(PETSC_COMM_WORLD, options), options, after_step);
}

}  // namespace ingot
