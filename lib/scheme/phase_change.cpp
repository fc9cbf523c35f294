#include "scheme/phase_change.hpp"

namespace ingot {

PhaseChange::PhaseChange(Workspace& work, const Model& model)
    : work_(work),
      heat_(model.material.heat),
      closure_(*model.closure),
      capacity_(model.numerics.scheme.capacity) {}

void PhaseChange::follow_liquidus(const State& old, HeatPass& pass, State& next) {
  if (capacity_ == Variant::Capacity::equilibrium)
    return equilibrate(old, old.enthalpy, pass, next);
  // The liquidus then enters with step 7.
  const auto timer = work_.time("energy");
  next.temperature.copy_from(old.temperature);
  for (Index n = 0; n < work_.layout.padded_cells(); ++n) {
    (*pass.capacity)[n] = heat_.sensible_capacity(old.liquid_fraction[n]);
  }
}

void PhaseChange::equilibrate(const State& old, const Field& enthalpy, HeatPass& pass,
                              State& next) {
  const auto timer = work_.time("energy");
  const ConstCells before = old.cells();
  Cells after = next.cells();
  after.enthalpy = const_cast<double*>(enthalpy.data());  // the closure only reads it
  for (const Row row : work_.layout.rows()) {
    closure_.equilibrate(before, after, pass.capacity->data(), {row.start, row.end()});
  }
  work_.grid.halo().exchange(next.temperature);
}

}  // namespace ingot
