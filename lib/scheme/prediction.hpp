#pragma once

#include "scheme/heat/phase_change.hpp"

namespace ingot {

/// `next` arrives holding the state before `old`. This carries its velocity, enthalpy and
/// concentration on in a straight line, to the end of the step. At second order it also finds the
/// phases there. It leaves the flux of the lagged velocity, and the wet rows, in the workspace.
void predict_state(Workspace& work, const PhaseChange& phases, const Step& step,
                   const States& states);

}  // namespace ingot
