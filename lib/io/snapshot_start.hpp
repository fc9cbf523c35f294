// Starting from a snapshot. Both calls are collective, and throw bad-input Errors.
#pragma once

#include "input/case.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Whether the case's initial snapshot exists and fits it. It warns if that is of another alloy.
void check_initial_snapshot(MPI_Comm comm, const Case& input);

/// Its heat, solute and flow on another grid, with the case's perturbation on top. A mould keeps
/// what `state` holds where the snapshot has no region of its number.
void read_initial_snapshot(const RegionMap& regions, const Case& input, State& state);

}  // namespace ingot
