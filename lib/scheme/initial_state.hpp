#pragma once

#include "scheme/state.hpp"

namespace ingot {

/// Collective. The melt at rest, as if cooled without flow to its initial temperature.
State initial_state(const Grid& grid, const Model& model, const InitialCondition& initial);

/// Collective. From the enthalpy, concentration and solid history in `state`, applies the
/// perturbation and finds the other scalars.
void complete_initial_state(const Grid& grid, const Model& model, const InitialCondition& initial,
                            State& state);

}  // namespace ingot
