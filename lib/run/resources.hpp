#pragma once

#include <petscsys.h>

#include "input/case.hpp"

namespace ingot {

/// Bytes over all ranks, from measured runs; the libraries of each rank add about 50 MB.
double memory_estimate(const Case& input);

/// Collective. Refuses a case that these ranks cannot divide, index or hold, before any allocation.
void require_resources(MPI_Comm comm, const Case& input);

}  // namespace ingot
