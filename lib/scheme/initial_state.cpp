#include "scheme/initial_state.hpp"

#include <cmath>

#include "alloy/microsegregation.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

bool touches_centre_line(const Grid& grid, const Triple& cell) {
  const Domain& domain = grid.domain();
  for (int axis = 0; axis < grid.dim() - 1; ++axis) {
    const int index = grid.start()[axis] + cell[axis];
    const double offset = std::abs(domain.centre(axis, index) - domain.length(axis) / 2);
    if (offset > domain.width(axis, index) * (0.5 + 1e-6)) return false;
  }
  return true;
}

double disturbance(const Grid& grid, const InitialCondition& initial, const Triple& cell) {
  switch (initial.perturbation) {
    case InitialCondition::Perturbation::centerline:
      return touches_centre_line(grid, cell) ? initial.amplitude : 0;
    case InitialCondition::Perturbation::random: {
      // A function of the cell's global index, so the field is the same on any number of ranks.
      const std::uint64_t bits =
          mix_bits(mix_bits(initial.seed) + 0x9e3779b97f4a7c15 * (grid.natural_index(cell) + 1));
      return initial.amplitude * (std::ldexp(static_cast<double>(bits >> 11), -52) - 1);
    }
    default:
      return 0;
  }
}

void store(const PhasesWithHistory& found, Index n, State& state) {
  state.temperature[n] = found.phases.temperature;
  state.liquid_fraction[n] = found.phases.liquid_fraction;
  state.liquid_concentration[n] = found.phases.liquid_concentration;
  if (state.trapped.empty()) return;
  state.trapped[n] = found.history.trapped;
  state.primary_limit[n] = found.history.primary_limit;
}

/// A pure metal is disturbed through its enthalpy. Away from the melting point that is its
/// temperature; on it, a millikelvin must not freeze a whole cell.
double heat_disturbance(const Alloy& alloy, double kelvin, double liquid_fraction) {
  return alloy.concentration > 0 ? 0
                                 : kelvin * PhaseDiagram(alloy).sensible_capacity(liquid_fraction);
}

}  // namespace

State initial_state(const Grid& grid, const Alloy& alloy, const InitialCondition& initial) {
  State state(grid.layout(), alloy);
  const PhaseDiagram diagram(alloy);
  const Microsegregation closure(alloy);
  const auto start_cell = [&](Index n, const Triple& cell) {
    const auto value = [&](const Profile& profile, double uniform) {
      return profile ? profile(grid.centre(cell)) : uniform;
    };
    const double offset = disturbance(grid, initial, cell);
    const double concentration =
        value(initial.concentration_profile, alloy.concentration) * (1 + offset);
    PhasesWithHistory found = closure.cooled_to(
        value(initial.temperature_profile, initial.temperature), concentration, initial.unfrozen);
    const double heat = heat_disturbance(alloy, offset, found.phases.liquid_fraction);
    state.concentration[n] = concentration;
    state.enthalpy[n] =
        diagram.enthalpy(found.phases.temperature, found.phases.liquid_fraction) + heat;
    if (heat != 0) found = closure.advance(state.enthalpy[n], concentration, found.history);
    store(found, n, state);
  };
  together(grid.comm(), [&] { for_each_cell(grid.layout().rows(), start_cell); });
  state.exchange_ghosts(grid);
  return state;
}

void complete_initial_state(const Grid& grid, const Alloy& alloy, const InitialCondition& initial,
                            State& state) {
  const Microsegregation closure(alloy);
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
    SolidHistory history;
    if (alloy.traps_solute()) history = {state.trapped[n], state.primary_limit[n]};
    const auto equilibrium = [&] {
      return closure.advance(state.enthalpy[n], state.concentration[n], history);
    };
    const double offset = disturbance(grid, initial, cell);
    state.enthalpy[n] += heat_disturbance(alloy, offset, equilibrium().phases.liquid_fraction);
    state.concentration[n] *= 1 + offset;
    store(equilibrium(), n, state);
  });
  state.exchange_ghosts(grid);
}

}  // namespace ingot
