#include <cstdlib>

#include "ingot/ingot.hpp"
#include "petsc/check.hpp"
#include "petsc/collective.hpp"
#include "petsc/launch.hpp"
#include "run/runner.hpp"

namespace ingot {

std::string version() { return INGOT_VERSION; }

Session::Session(int argc, char** argv) : owns_petsc_(PetscInitializeCalled == PETSC_FALSE) {
  if (owns_petsc_) {
    limit_blas_threads();
    if (!started_by_launcher()) {
      // A lone Open MPI process needs no helper daemon and no network, which are slow to start.
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
    }
    // PETSc's own handler would turn a request to stop into an abort.
    petsc::check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    if (PetscInitialize(&argc, &argv, nullptr, nullptr) != 0) {
      throw Error(Status::bad_input,
                  "PETSc could not start; check its options and any -options_file");
    }
  }
  rank_ = rank_of(PETSC_COMM_WORLD);
}

Session::~Session() {
  if (owns_petsc_) static_cast<void>(PetscFinalize());
}

Status run(const RunOptions& options, const StepCallback& after_step) {
  if (PetscInitializeCalled == PETSC_FALSE) {
    throw Error(Status::bad_input, "make an ingot::Session before calling ingot::run");
  }
  const ShippedFile file = read_on_root(PETSC_COMM_WORLD, options.case_source, "cases");
  return run_case(PETSC_COMM_WORLD, parse_case(file.text, file.name, options.overrides), options,
                  after_step);
}

}  // namespace ingot
