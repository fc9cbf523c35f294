// Where the feeding of a casting has gone other than its user would expect.
#pragma once

#include <map>

#include "time/simulation.hpp"

namespace ingot {

/// Each text under the name of its kind.
using Advice = std::map<std::string, std::string>;

/// Collective. The walls whose openings are all solid.
std::vector<const char*> frozen_openings(const Simulation& simulation);

/// Collective. Of the present state of a casting that shrinks or swells, and is not pulled.
Advice feeding_advice(Simulation& simulation, bool finished);

}  // namespace ingot
