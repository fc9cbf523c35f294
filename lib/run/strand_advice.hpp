// Where the pulling of a strand has gone other than its user would expect.
#pragma once

#include "run/feeding_advice.hpp"

namespace ingot {

/// Collective. Whether frozen metal now keeps the melt from following the pull.
Advice blocked_supply(const Simulation& simulation);

/// Collective. Of the present state.
Advice strand_advice(const Simulation& simulation, bool finished);

}  // namespace ingot
