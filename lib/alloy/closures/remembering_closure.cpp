#include "alloy/closures/remembering_closure.hpp"

#include "alloy/permeability.hpp"

namespace ingot {

RememberingClosure::RememberingClosure(const Alloy& alloy, bool traps, bool follows_table)
    : Closure({}),
      heat_(alloy),
      solutes_(alloy.solutes()),
      traps_(traps),
      follows_table_(follows_table) {}

std::vector<Memory> RememberingClosure::memories() const {
  std::vector<Memory> all = {{"primary_limit", Memory::Kind::primary_limit}};
  if (follows_table_) all.push_back({"place", Memory::Kind::label});
  for (std::size_t n = 0; traps_ && n < solutes_.size(); ++n)
    all.push_back({"trapped_" + std::to_string(n + 1), Memory::Kind::in_solid});
  return all;
}

void RememberingClosure::solute_capacity(const ConstCells& cells, std::size_t solute,
                                         double* capacity, CellRun run) const {
  const double* mixture = cells.concentration[solute];
  const double* liquid = cells.liquid_concentration[solute];
  const double* held = traps_ ? trapped(cells, solute) : mixture;
  const double counted = traps_ ? 1 : 0;
#pragma omp simd
  for (CellIndex n = run.first; n < run.end; ++n) {
    capacity[n] = capacity_of(mixture[n] - counted * held[n], liquid[n]);
  }
}

void RememberingClosure::infer_history(const Cells& cells, CellIndex n,
                                       double eutectic_fraction) const {
  const double fraction = cells.liquid_fraction[n];
  const double limit = cells.history[0][n] = fraction > 0 ? fraction
                                             : std::isnan(eutectic_fraction)
                                                 ? closed_liquid_fraction
                                                 : eutectic_fraction;
  infer_place(cells, n);
  for (std::size_t solute = 0; traps_ && solute < solutes_.size(); ++solute) {
    const double in_solid =
        solutes_[solute].solid_mixing * (1 - limit) * growing_solid(cells.as_const(), n, solute);
    trapped(cells, solute)[n] = std::max(
        cells.concentration[solute][n] - limit * cells.liquid_concentration[solute][n] - in_solid,
        0.0);
  }
}

double RememberingClosure::solid_concentration(const ConstCells& cells, CellIndex n,
                                               std::size_t solute) const {
  constexpr double least_solid = 1e-6;  // under this, the quotient below is mostly rounding
  const double fraction = cells.liquid_fraction[n];
  if (fraction > 1 - least_solid) return growing_solid(cells, n, solute);
  return (cells.concentration[solute][n] - fraction * cells.liquid_concentration[solute][n]) /
         (1 - fraction);
}

void RememberingClosure::settle_at(const Cells& cells, CellIndex n, double temperature,
                                   double reached, double unfrozen) const {
  constexpr double margin = 1e-7;  // K: a temperature this near a plateau is on it
  double fraction = cells.history[0][n];
  if (temperature < reached - margin) fraction = 0;
  if (std::abs(temperature - landmarks().solidus) <= margin) fraction *= unfrozen;
  cells.enthalpy[n] = heat_.enthalpy(temperature, fraction);
  const Cells own = cells.from(n);
  double capacity = 0;
  equilibrate(own.as_const(), own, &capacity, {0, 1});
}

void RememberingClosure::find_landmarks(const Alloy& alloy) {
  LoneCell cell(solutes_);
  set_landmarks({alloy.liquidus(), absolute_zero, absolute_zero, 0, 100});
  cool_to(cell.cells(), 0, absolute_zero, 0);
  const double end = end_of_freezing(cell.cells().as_const(), 0);
  set_landmarks({alloy.liquidus(), end, alloy.given_eutectic.value_or(end), 0, 100});
}

}  // namespace ingot
