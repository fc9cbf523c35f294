// Where the feeding or the pulling of a casting has gone other than its user would expect.
#pragma once

#include <map>

#include "time/simulation.hpp"

namespace ingot {

/// Each text under the name of its kind.
using Advice = std::map<std::string, std::string>;

/// Collective. Of the present state, in a run whose cells exchange mass.
Advice feeding_advice(Simulation& simulation, bool finished);

}  // namespace ingot
