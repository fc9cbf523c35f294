#include "alloy/closures/trapping_closure.hpp"

namespace ingot {
namespace {

enum Remembered { trapped, primary_limit };

/// Liquid within this share of the eutectic concentration has reached it.
constexpr double eutectic_margin = 1e-9;

void remember(const SolidHistory& history, const Cells& cells, CellIndex n) {
  cells.history[trapped][n] = history.trapped;
  cells.history[primary_limit][n] = history.primary_limit;
}

}  // namespace

std::vector<Memory> TrappingClosure::memories() const {
  return {{"trapped", Memory::Kind::in_solid}, {"primary_limit", Memory::Kind::primary_limit}};
}

void TrappingClosure::equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                                  CellRun run) const {
  for (CellIndex n = run.first; n < run.end; ++n) {
    const auto [phases, history] =
        law_.advance(next.enthalpy[n], next.concentration[0][n],
                     {old.history[trapped][n], old.history[primary_limit][n]});
    store(phases, next, n);
    remember(history, next, n);
    capacity[n] = phases.capacity;
  }
}

void TrappingClosure::solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                                      CellRun run) const {
  const double* mixture = cells.concentration[solute];
  const double* liquid = cells.liquid_concentration[solute];
  const double* held = cells.history[trapped];
#pragma omp simd
  for (CellIndex n = run.first; n < run.end; ++n) {
    capacity[n] = capacity_of(mixture[n] - held[n], liquid[n]);
  }
}

void TrappingClosure::cool_to(const Cells& cells, CellIndex n, double temperature,
                              double unfrozen) const {
  LeverClosure::cool_to(cells, n, temperature, unfrozen);
  remember(law_.cooled_to(temperature, cells.concentration[0][n], unfrozen).history, cells, n);
}

void TrappingClosure::infer_history(const Cells& cells, CellIndex n,
                                    double eutectic_fraction) const {
  const double fraction = cells.liquid_fraction[n];
  const double liquid = cells.liquid_concentration[0][n];
  const bool all_primary =
      fraction == 1 || liquid < alloy_.eutectic_concentration * (1 - eutectic_margin);
  remember(law_.history_of(cells.concentration[0][n], liquid,
                           all_primary ? fraction : eutectic_fraction),
           cells, n);
}

double TrappingClosure::eutectic_fraction(const ConstCells& cells, CellIndex n) const {
  return cells.history[primary_limit][n];
}

}  // namespace ingot
