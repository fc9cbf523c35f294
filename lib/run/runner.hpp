#pragma once

#include <petscsys.h>

#include "ingot/ingot.hpp"
#include "input/case.hpp"
#include "input/shipped.hpp"

namespace ingot {

/// read_file_or_shipped() on rank 0, for all ranks.
ShippedFile read_on_root(MPI_Comm comm, const std::string& source, std::string_view folder);

/// The same for the tables and meshes that cases name.
FileReader reader_on_root(MPI_Comm comm);

/// Collective.
Case load_case(MPI_Comm comm, const RunOptions& options);

/// Collective. Runs a case into its results folder; `label` starts each line of progress.
Status run_case(MPI_Comm comm, const Case& input, const RunOptions& options,
                const StepCallback& after_step = {}, const std::string& label = "");

}  // namespace ingot
