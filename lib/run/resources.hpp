#pragma once

#include <petscsys.h>

#include "input/case.hpp"

namespace ingot {

/// Bytes over all ranks, from measured runs; the libraries of each rank add about 50 MB.
double memory_estimate(const Case& input, int ranks);

/// Collective. The part of that which falls on this rank's node.
double memory_on_node(MPI_Comm comm, const Case& input);

/// Collective. Refuses groups of ranks whose nodes cannot hold them side by side. `own_need` is
/// this rank's part of its group's largest case.
void require_shared_memory(MPI_Comm comm, double own_need);

/// Collective. Refuses a case that these ranks cannot divide, index or hold, before any allocation.
void require_resources(MPI_Comm comm, const Case& input);

}  // namespace ingot
