#include "scheme/state.hpp"

namespace ingot {
namespace {

NamedFields in_use(NamedFields fields, const std::string& prefix, FaceField& faces) {
  for (int axis = 0; axis < 3; ++axis) fields.emplace_back(prefix + axis_names[axis], &faces[axis]);
  std::erase_if(fields, [](const auto& field) { return field.second->empty(); });
  return fields;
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

}  // namespace ingot
