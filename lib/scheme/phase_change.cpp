#include "scheme/phase_change.hpp"

#include "grid/simd.hpp"

namespace ingot {

void equilibrate(Rows rows, const Alloy& alloy, const State& old, const Field& enthalpy,
                 State& next, Field& capacity) {
  const double* heat = enthalpy.data();
  const double* mixture = next.concentration.data();
  double* temperature = next.temperature.data();
  double* fraction = next.liquid_fraction.data();
  double* liquid = next.liquid_concentration.data();
  double* slope = capacity.data();
  const auto store = [=](Index n, const Phases phases) {
    temperature[n] = phases.temperature;
    fraction[n] = phases.liquid_fraction;
    liquid[n] = phases.liquid_concentration;
    slope[n] = phases.capacity;
  };

  if (alloy.traps_solute()) {
    const Microsegregation closure(alloy);
    for_each_cell(rows, [&](Index n, const Triple& /*cell*/) {
      const auto [phases, history] =
          closure.advance(heat[n], mixture[n], {old.trapped[n], old.primary_limit[n]});
      store(n, phases);
      next.trapped[n] = history.trapped;
      next.primary_limit[n] = history.primary_limit;
    });
    return;
  }
  const PhaseDiagram diagram(alloy);
  for (const Row row : rows) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) store(n, diagram.lever(heat[n], mixture[n]));
  }
}

}  // namespace ingot
