#include "scheme/arm_spacing.hpp"

#include <cmath>

namespace ingot {

void follow_arm_spacing(const RegionMap& regions, const Material& material, const Step& step,
                        const State& old, State& next) {
  const SpacingLaw& law = *material.spacing_law;
  for_each_cell(regions.metal(), [&](Index n, const Triple& /*cell*/) {
    const double fraction = next.liquid_fraction[n];
    const double kept = old.liquid_fraction[n] < freezing_start_fraction ? 1 : 0;
    const double counted = fraction > 0 || kept == 0 ? 1 : 0;
    next.mush_age[n] = kept * old.mush_age[n] + counted * step.dt;
    next.mush_cooling[n] =
        kept * old.mush_cooling[n] + counted * (old.temperature[n] - next.temperature[n]);
    next.arm_spacing[n] = old.arm_spacing[n];
    if (counted == 0 || fraction == 1) return;
    const double rate = std::max(next.mush_cooling[n] / next.mush_age[n], vanishing);
    next.arm_spacing[n] =
        std::clamp(material.arm_spacing * std::pow(rate, law.exponent), law.least, law.most);
  });
  regions.grid().halo().exchange(next.arm_spacing);
}

}  // namespace ingot
