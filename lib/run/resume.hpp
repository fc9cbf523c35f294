#pragma once

#include "io/folder.hpp"
#include "run/ledger.hpp"

namespace ingot {

/// Collective. Loads the newest sound checkpoint of a folder into `simulation` and returns its
/// ledger; nothing if there is no checkpoint. A case that cannot continue it is bad input.
std::optional<Ledger> resume(Simulation& simulation, const fs::path& folder);

}  // namespace ingot
