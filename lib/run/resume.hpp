#pragma once

#include "io/folder.hpp"
#include "run/ledger.hpp"

namespace ingot {

/// Collective. The case with which the run in `folder` goes on; see continuing().
Case case_to_resume(MPI_Comm comm, const Case& input, const fs::path& folder);

/// Collective. Loads the newest sound checkpoint of a folder into `simulation` and returns its
/// ledger; nothing if there is no checkpoint. A case that cannot continue it is bad input.
std::optional<Ledger> resume(Simulation& simulation, const fs::path& folder);

}  // namespace ingot
