#pragma once

#include "scheme/heat/moulds.hpp"

namespace ingot {

/// Collective. The melt at rest, as if cooled without flow to its initial temperature, in its
/// moulds.
State initial_state(const RegionMap& regions, const Model& model, const InitialCondition& initial);

/// Collective. From the enthalpy, concentration and solid history in `state`, applies the
/// perturbation and finds the other scalars.
/// Where cells have a mass, it arrives holding the share of each that is not void.
void complete_initial_state(const RegionMap& regions, const Model& model,
                            const InitialCondition& initial, State& state);

}  // namespace ingot
