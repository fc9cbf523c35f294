#pragma once

#include "scheme/mass/pull.hpp"
#include "scheme/state.hpp"
#include "scheme/step.hpp"

namespace ingot {

/// Finds the arm spacing of `next` from each cell's mean cooling rate since it began to freeze. In
/// liquid that is the rate of the last step, and a solid cell keeps its last spacing. `pull` may be
/// null.
void follow_arm_spacing(const RegionMap& regions, const Material& material, const Pull* pull,
                        const Step& step, const State& old, State& next);

}  // namespace ingot
