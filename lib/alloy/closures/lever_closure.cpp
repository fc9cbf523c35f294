#include "alloy/closures/lever_closure.hpp"

namespace ingot {

LeverClosure::LeverClosure(const Alloy& alloy)
    : Closure({alloy.liquidus(), alloy.solidus(), alloy.eutectic_temperature(),
               alloy.partition_coefficient * alloy.concentration, alloy.eutectic_concentration}),
      alloy_(alloy),
      diagram_(alloy),
      law_(alloy) {}

void LeverClosure::equilibrate(const ConstCells& /*old*/, const Cells& next, double* capacity,
                               CellRun run) const {
  const PhaseDiagram diagram = diagram_;
  const double* enthalpy = next.enthalpy;
  const double* concentration = next.concentration[0];
  double* temperature = next.temperature;
  double* fraction = next.liquid_fraction;
  double* liquid = next.liquid_concentration[0];
  const auto keep = [=](CellIndex n, const Phases phases) {
    temperature[n] = phases.temperature;
    fraction[n] = phases.liquid_fraction;
    liquid[n] = phases.liquid_concentration;
    capacity[n] = phases.capacity;
  };
  // In one loop the chain of divisions would be too long for the processor to overlap two cells.
#pragma omp simd
  for (CellIndex n = run.first; n < run.end; ++n) {
    fraction[n] = diagram.primary_root(diagram.lever_path(concentration[n]), enthalpy[n]);
  }
#pragma omp simd
  for (CellIndex n = run.first; n < run.end; ++n) {
    keep(n, diagram.along(diagram.lever_path(concentration[n]), enthalpy[n], concentration[n],
                          fraction[n]));
  }
}

// That is k + (1 - k) g in mush, and C / C_e on and under the eutectic.
void LeverClosure::solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                                   CellRun run) const {
  const double* mixture = cells.concentration[solute];
  const double* liquid = cells.liquid_concentration[solute];
#pragma omp simd
  for (CellIndex n = run.first; n < run.end; ++n) capacity[n] = capacity_of(mixture[n], liquid[n]);
}

void LeverClosure::liquidus(const ConstCells& cells, double* temperature, CellRun run) const {
  const PhaseDiagram diagram = diagram_;
  const double* mixture = cells.concentration[0];
#pragma omp simd
  for (CellIndex n = run.first; n < run.end; ++n) temperature[n] = diagram.liquidus(mixture[n]);
}

void LeverClosure::cool_to(const Cells& cells, CellIndex n, double temperature,
                           double unfrozen) const {
  const Phases phases = law_.cooled_to(temperature, cells.concentration[0][n], unfrozen).phases;
  cells.enthalpy[n] = diagram_.enthalpy(phases.temperature, phases.liquid_fraction);
  store(phases, cells, n);
}

double LeverClosure::eutectic_fraction(const ConstCells& cells, CellIndex n) const {
  return diagram_.lever(0, cells.concentration[0][n]).eutectic_fraction;
}

double LeverClosure::end_of_freezing(const ConstCells& cells, CellIndex n) const {
  return alloy_.liquidus_of(cells.liquid_concentration[0][n]);
}

FreezingPoint LeverClosure::at_fraction(const ConstCells& cells, CellIndex n,
                                        double liquid_fraction) const {
  const double partition = alloy_.partition_coefficient;
  const double liquid =
      std::min(cells.concentration[0][n] / (partition + (1 - partition) * liquid_fraction),
               alloy_.eutectic_concentration);
  return {alloy_.liquidus_of(liquid), {liquid}};
}

double LeverClosure::solid_concentration(const ConstCells& cells, CellIndex n,
                                         std::size_t solute) const {
  return ingot::solid_concentration(alloy_, cells.concentration[solute][n],
                                    cells.liquid_fraction[n],
                                    cells.liquid_concentration[solute][n]);
}

}  // namespace ingot
