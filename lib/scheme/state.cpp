#include "scheme/state.hpp"

#include <cmath>

#include "alloy/microsegregation.hpp"

namespace ingot {
namespace {

NamedFields in_use(NamedFields fields, const std::string& prefix, FaceField& faces) {
  for (int axis = 0; axis < 3; ++axis) fields.emplace_back(prefix + axis_names[axis], &faces[axis]);
  std::erase_if(fields, [](const auto& field) { return field.second->empty(); });
  return fields;
}

bool touches_centre_line(const Grid& grid, const Triple& cell) {
  const Domain& domain = grid.domain();
  for (int axis = 0; axis < grid.dim() - 1; ++axis) {
    const int index = grid.start()[axis] + cell[axis];
    const double offset = std::abs(domain.centre(axis, index) - domain.length(axis) / 2);
    if (offset > domain.width(axis, index) * (0.5 + 1e-6)) return false;
  }
  return true;
}

double relative_excess(const Grid& grid, const InitialCondition& initial, const Triple& cell) {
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

}  // namespace

State::State(const Layout& layout, const Alloy& alloy)
    : velocity(make_face_field(layout)),
      pressure(layout),
      enthalpy(layout),
      concentration(layout),
      temperature(layout),
      liquid_fraction(layout),
      liquid_concentration(layout) {
  if (alloy.traps_solute()) {
    trapped = Field(layout);
    primary_limit = Field(layout);
  }
}

NamedFields State::fields() {
  return in_use({{"pressure", &pressure},
                 {"enthalpy", &enthalpy},
                 {"concentration", &concentration},
                 {"temperature", &temperature},
                 {"liquid_fraction", &liquid_fraction},
                 {"liquid_concentration", &liquid_concentration},
                 {"trapped", &trapped},
                 {"primary_limit", &primary_limit}},
                "velocity_", velocity);
}

void State::exchange_ghosts(const Grid& grid) {
  for (const auto& [name, field] : fields()) grid.halo().exchange_with_corners(*field);
}

Increments::Increments(const Layout& layout)
    : velocity(make_face_field(layout)),
      pressure(layout),
      liquid_concentration(layout),
      temperature(layout) {}

NamedFields Increments::fields() {
  return in_use({{"increment_pressure", &pressure},
                 {"increment_liquid_concentration", &liquid_concentration},
                 {"increment_temperature", &temperature}},
                "increment_velocity_", velocity);
}

State initial_state(const Grid& grid, const Alloy& alloy, const InitialCondition& initial) {
  State state(grid.layout(), alloy);
  const PhaseDiagram diagram(alloy);
  const Microsegregation closure(alloy);
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
    const double concentration = alloy.concentration * (1 + relative_excess(grid, initial, cell));
    const auto [phases, history] =
        closure.cooled_to(initial.temperature, concentration, initial.unfrozen);
    state.concentration[n] = concentration;
    state.enthalpy[n] = diagram.enthalpy(phases.temperature, phases.liquid_fraction);
    state.temperature[n] = phases.temperature;
    state.liquid_fraction[n] = phases.liquid_fraction;
    state.liquid_concentration[n] = phases.liquid_concentration;
    if (alloy.traps_solute()) {
      state.trapped[n] = history.trapped;
      state.primary_limit[n] = history.primary_limit;
    }
  });
  state.exchange_ghosts(grid);
  return state;
}

}  // namespace ingot
