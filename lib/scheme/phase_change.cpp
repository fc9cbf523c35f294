#include "scheme/phase_change.hpp"

namespace ingot {

void find_phases(const Grid& grid, const Closure& closure, const States& states, Field& capacity) {
  State& next = states.next;
  const ConstCells before = states.old.cells();
  const Cells after = next.cells();
  for (const Row row : grid.layout().rows()) {
    closure.equilibrate(before, after, capacity.data(), {row.start, row.end()});
  }
  grid.halo().exchange({&next.temperature, &next.liquid_fraction, &next.liquid_concentration});
}

PhaseChange::PhaseChange(Workspace& work, const Model& model)
    : work_(work),
      heat_(model.material.heat),
      closure_(*model.closure),
      capacity_(model.numerics.scheme.capacity) {}

void PhaseChange::follow_liquidus(const States& states, HeatPass& pass) {
  const auto& [old, lagged, next] = states;
  pass.predicted_enthalpy->copy_from(next.enthalpy);
  if (&lagged != &next) next.enthalpy.copy_from(lagged.enthalpy);
  if (capacity_ == Variant::Capacity::equilibrium) return equilibrate(states, pass);
  // The liquidus then enters with step 7.
  const auto timer = work_.time("energy");
  next.temperature.copy_from(old.temperature);
  for (Index n = 0; n < work_.layout.padded_cells(); ++n) {
    (*pass.capacity)[n] = heat_.sensible_capacity(old.liquid_fraction[n]);
  }
}

void PhaseChange::equilibrate(const States& states, HeatPass& pass) {
  const auto timer = work_.time("energy");
  find_phases(work_.grid, closure_, states, *pass.capacity);
}

}  // namespace ingot
