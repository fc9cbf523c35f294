#include "scheme/heat/phase_change.hpp"

namespace ingot {

namespace {

/// Kelvin. Cells of one plateau differ by less.
constexpr double isothermal = 1e-6;

}  // namespace

void PhaseChange::find_phases(const States& states, Field& capacity) const {
  State& next = states.next;
  const ConstCells before = work_.remembered(states.old);
  const Cells after = next.cells();
  for (const Row row : work_.regions.metal()) {
    closure_.equilibrate(before, after, capacity.data(), {row.start, row.end()});
  }
  moulds_.equilibrate(next, capacity);
  exchange_phases(next);
}

void PhaseChange::prune_plateau(const States& states, std::span<const WallFace> walls,
                                HeatPass& pass) const {
  const auto timer = work_.time("energy");
  State& next = states.next;
  Field& last = **pass.last_enthalpy;
  for (const WallFace& face : walls) last[face.cell] = next.enthalpy[face.cell];
  double* capacity = pass.capacity->data();
  const auto on_plateau = [capacity](Index n) { return capacity[n] > plateau_capacity / 2; };
  for_rare_cells(work_.regions.metal(), on_plateau, [&](Index n, const Triple& cell) {
    if (next.enthalpy[n] > last[n]) return;
    bool driven = false;
    for (int side = 1; side <= 2 * work_.layout.dim(); ++side) {
      const Index other = work_.layout.at(reached_by(side, cell));
      const Triple face = other > n ? reached_by(side, cell) : cell;
      const bool touches = work_.cells.conductance[(side - 1) / 2].at(face) > 0 &&
                           work_.regions.role(other) != Role::outside;
      driven = driven || (touches && next.temperature[n] - next.temperature[other] > isothermal);
    }
    if (!driven) capacity[n] = 0;
  });
  const ConstCells before = work_.remembered(states.old);
  const Cells after = next.cells();
  const auto is_pruned = [capacity](Index n) { return capacity[n] == 0; };
  for_rare_cells(work_.regions.metal(), is_pruned, [&](Index n, const Triple& /*cell*/) {
    next.enthalpy[n] = last[n];
    closure_.equilibrate(before, after, capacity, {n, n + 1});
  });
  exchange_phases(next);
}

void PhaseChange::exchange_phases(State& next) const {
  work_.grid.halo().exchange(
      {&next.temperature, &next.liquid_fraction, &next.liquid_concentration});
  for (std::size_t n = 1; n < next.solutes(); n += Halo::most_fields) {
    Field none;
    const auto liquid = [&](std::size_t more) {
      return n + more < next.solutes() ? &next.liquid(n + more) : &none;
    };
    work_.grid.halo().exchange({liquid(0), liquid(1), liquid(2), liquid(3), liquid(4), liquid(5)});
  }
}

PhaseChange::PhaseChange(Workspace& work, const Model& model)
    : work_(work),
      material_(model.material),
      moulds_(work.regions, model),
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
  moulds_.equilibrate(next, *pass.capacity);
  const HeatContent constant = material_.heat;
  Field& capacity = *pass.capacity;
  for (const Row& row : work_.regions.metal()) {
    for (Index n = row.start; n < row.end(); ++n)
      capacity[n] = constant.sensible_capacity(old.liquid_fraction[n]);
    for (Index n = row.start; material_.tabulated_heat && n < row.end(); ++n)
      capacity[n] = material_.sensible_capacity(old.temperature[n], old.liquid_fraction[n]);
  }
}

void PhaseChange::equilibrate(const States& states, HeatPass& pass) {
  const auto timer = work_.time("energy");
  find_phases(states, *pass.capacity);
}

}  // namespace ingot
