// What a founder asks of a pulled casting. All are collective.
#pragma once

#include "scheme/mass/pull.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// From the top of the metal down to the centre of the lowest cell with more liquid than this
/// fraction.
double depth_of_liquid(const RegionMap& regions, const State& state, double fraction);

/// The mean by mass, in the metal that leaves.
double outgoing_concentration(const RegionMap& regions, const Pull& pull, const State& state,
                              std::size_t solute);

}  // namespace ingot
