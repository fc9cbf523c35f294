#include "scheme/arm_spacing.hpp"

#include <cmath>

namespace ingot {

void follow_arm_spacing(const RegionMap& regions, const Material& material, const Pull* pull,
                        const Step& step, const State& old, State& next) {
  const SpacingLaw& law = *material.spacing_law;
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    // Under a pull, the metal that is here now was up to a cell higher.
    const double courant =
        pull != nullptr && pull->is_followed(n, cell) ? pull->courant(cell, step.dt) : 0;
    const auto before = [&](const Field& field) {
      return courant > 0 ? std::lerp(field[n], field[n + pull->up()], std::min(courant, 1.0))
                         : field[n];
    };
    const double fraction = next.liquid_fraction[n];
    const double kept = before(old.liquid_fraction) < freezing_start_fraction ? 1 : 0;
    const double counted = fraction > 0 || kept == 0 ? 1 : 0;
    next.mush_age[n] = kept * before(old.mush_age) + counted * step.dt / std::max(courant, 1.0);
    next.mush_cooling[n] =
        kept * before(old.mush_cooling) + counted * (before(old.temperature) - next.temperature[n]);
    next.arm_spacing[n] = before(old.arm_spacing);
    if (counted == 0 || fraction == 1) return;
    const double rate = std::max(next.mush_cooling[n] / next.mush_age[n], vanishing);
    next.arm_spacing[n] =
        std::clamp(material.arm_spacing * std::pow(rate, law.exponent), law.least, law.most);
  });
  regions.grid().halo().exchange({&next.arm_spacing, &next.mush_age, &next.mush_cooling});
}

}  // namespace ingot
