// Starting from a snapshot. Both calls are collective, and throw bad-input Errors.
#pragma once

#include "time/simulation.hpp"

namespace ingot {

/// Whether the case's initial snapshot exists and fits it. It warns if that is of another alloy.
void check_initial_snapshot(MPI_Comm comm, const Case& input);

/// Begins the simulation with its heat, solute, flow and memory, on any grid, and with the case's
/// perturbation on top. It warns of what the snapshot cannot give.
void start_from_snapshot(Simulation& simulation);

}  // namespace ingot
