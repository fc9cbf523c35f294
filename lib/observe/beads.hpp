#pragma once

#include "scheme/state.hpp"

namespace ingot {

/// The root mean square of C - C0 of the first solute, in two parts of the metal.
struct Beads {
  double at_sloping_walls;  ///< in the cells that touch one; 0 if no staircase has a step
  double elsewhere;
};

/// Collective.
Beads measure_beads(const RegionMap& regions, const State& state, double nominal);

}  // namespace ingot
