// Starting from a snapshot. Both calls are collective, and throw bad-input Errors.
#pragma once

#include "time/simulation.hpp"

namespace ingot {

/// The warning for a state that swirls, in a case that cannot.
inline constexpr const char* lost_swirl =
    "the melt was turning about its axis, and stops at once as no source turns it now. To let it "
    "run down, keep the source, with a strength of 0";

/// Whether the case's initial snapshot exists and fits it. It warns if that is of another alloy.
void check_initial_snapshot(MPI_Comm comm, const Case& input);

/// Begins the simulation with its heat, solute, flow and memory, on any grid, and with the case's
/// perturbation on top. It warns of what the snapshot cannot give.
void start_from_snapshot(Simulation& simulation);

}  // namespace ingot
