#include "scheme/initial_state.hpp"

#include <cmath>

#include "petsc/collective.hpp"
#include "scheme/grains/grains.hpp"

namespace ingot {
namespace {

/// A line within this share of a cell from a face touches the cells on both sides.
constexpr double on_face = 1e-6;

bool touches_centre_line(const RegionMap& regions, const Triple& cell) {
  const Grid& grid = regions.grid();
  const Domain& casting = regions.casting();
  const Domain& domain = grid.domain();
  for (int axis = 0; axis < grid.dim() - 1; ++axis) {
    const int index = grid.start()[axis] + cell[axis];
    const double line = casting.low(axis) +
                        (domain.axisymmetric && casting.low(0) == 0 ? 0 : casting.length(axis) / 2);
    const double offset = std::abs(domain.centre(axis, index) - line);
    if (offset > domain.width(axis, index) * (0.5 + on_face)) return false;
  }
  return true;
}

double disturbance(const RegionMap& regions, const InitialCondition& initial, const Triple& cell) {
  switch (initial.perturbation) {
    case InitialCondition::Perturbation::centerline:
      return touches_centre_line(regions, cell) ? initial.amplitude : 0;
    case InitialCondition::Perturbation::random: {
      // A function of the cell's global index, so the field is the same on any number of ranks.
      const std::uint64_t bits = mix_bits(
          mix_bits(initial.seed) + 0x9e3779b97f4a7c15 * (regions.grid().natural_index(cell) + 1));
      return initial.amplitude * (std::ldexp(static_cast<double>(bits >> 11), -52) - 1);
    }
    default:
      return 0;
  }
}

/// Finds the rest of a cell from its enthalpy, concentration and history.
void settle(const Closure& closure, Index n, State& state, Field& capacity) {
  closure.equilibrate(std::as_const(state).cells(), state.cells(), capacity.data(), {n, n + 1});
}

/// A pure metal is disturbed through its enthalpy. Away from the melting point that is its
/// temperature; on it, a millikelvin must not freeze a whole cell.
void disturb_heat(const Model& model, double kelvin, Index n, State& state, Field& capacity) {
  if (model.material.has_solute() || kelvin == 0) return;
  state.enthalpy[n] +=
      kelvin * model.material.sensible_capacity(state.temperature[n], state.liquid_fraction[n]);
  settle(*model.closure, n, state, capacity);
}

// Their solute is never seen or moved; it only keeps the rows beside the metal regular.
void start_moulds(const RegionMap& regions, const Model& model, State& state, Field& capacity) {
  const Moulds moulds(regions, model);
  for (int region = 1; region < regions.count(); ++region) {
    const Profile& temperature = model.regions[region].temperature;
    for_each_cell(regions.runs(region), [&](Index n, const Triple& cell) {
      state.enthalpy[n] =
          temperature ? moulds.enthalpy(region, temperature(regions.grid().centre(cell))) : 0;
      for (std::size_t solute = 0; solute < state.solutes(); ++solute)
        state.mixture(solute)[n] = state.liquid(solute)[n] =
            model.material.solutes[solute].concentration;
    });
  }
  moulds.equilibrate(state, capacity);
}

}  // namespace

State initial_state(const RegionMap& regions, const Model& model, const InitialCondition& initial) {
  const Grid& grid = regions.grid();
  State state(grid.layout(), model);
  Field capacity(grid.layout());
  const Cells cells = state.cells();
  const auto start_cell = [&](Index n, const Triple& cell) {
    const auto value = [&](const Profile& profile, double uniform) {
      return profile ? profile(grid.centre(cell)) : uniform;
    };
    const double offset = disturbance(regions, initial, cell);
    const Profile& own = model.regions[regions.at(n)].temperature;
    for (std::size_t solute = 0; solute < state.solutes(); ++solute) {
      state.mixture(solute)[n] = value(initial.concentration_profiles[solute],
                                       model.material.solutes[solute].concentration) *
                                 (1 + offset);
    }
    model.closure->cool_to(cells, n,
                           value(own ? own : initial.temperature_profile, initial.temperature),
                           initial.unfrozen);
    disturb_heat(model, offset, n, state, capacity);
    if (model.feeds()) state.mass[n] = model.material.full_mass(state.liquid_fraction[n]);
  };
  together(grid.comm(), [&] {
    for_each_cell(regions.metal(), start_cell);
    start_moulds(regions, model, state, capacity);
  });
  if (model.grains) loosen_mush(regions, *model.grains, state);
  state.exchange_ghosts(grid);
  return state;
}

void complete_initial_state(const RegionMap& regions, const Model& model,
                            const InitialCondition& initial, State& state) {
  Field capacity(regions.grid().layout());
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    const double offset = disturbance(regions, initial, cell);
    for (std::size_t solute = 0; solute < state.solutes(); ++solute)
      state.mixture(solute)[n] *= 1 + offset;
    settle(*model.closure, n, state, capacity);
    disturb_heat(model, offset, n, state, capacity);
    if (model.feeds()) state.mass[n] *= model.material.full_mass(state.liquid_fraction[n]);
  });
  Moulds(regions, model).equilibrate(state, capacity);
  state.exchange_ghosts(regions.grid());
}

}  // namespace ingot
