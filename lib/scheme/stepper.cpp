#include "scheme/stepper.hpp"

#include "assembly/convection.hpp"
#include "grid/statistics.hpp"

namespace ingot {

Stepper::Stepper(const Grid& grid, const Model& model, double reference_temperature,
                 petsc::StageTimes& times)
    : alloy_(model.alloy),
      times_(times),
      work_(grid, model.numerics.second_order),
      increments_(grid.layout()),
      buoyancy_(grid, work_.cells, alloy_, model.gravity, reference_temperature,
                model.numerics.large_step),
      momentum_(work_, alloy_, model.walls, model.numerics),
      projection_(work_, !model.numerics.large_step),
      solute_(work_, alloy_),
      energy_(work_, alloy_, model.walls, model.numerics.large_step) {}

void Stepper::start_from(const State& old) {
  volume_flux(work_.layout, work_.cells, old.velocity, work_.flux);
}

bool Stepper::can_flow(const State& state) const {
  if (range_of(work_.grid, state.liquid_fraction).high <= closed_liquid_fraction) return false;
  if (buoyancy_.gravity() != Point{}) return true;
  for (int axis = 0; axis < work_.layout.dim(); ++axis) {
    const Range speed = range_of(work_.grid, state.velocity[axis]);
    if (speed.low != 0 || speed.high != 0) return true;
  }
  return false;
}

void Stepper::hold_still(const State& old, State& next) {
  for (int axis = 0; axis < work_.layout.dim(); ++axis) {
    next.velocity[axis].fill(0);
    work_.flux[axis].fill(0);
  }
  next.pressure = old.pressure;
}

EnergyResult Stepper::advance(const State& old, double time, StepSize step, State& next) {
  const bool flows = can_flow(old);
  if (flows) {
    {
      const petsc::StageTimer timer(times_, "momentum");
      momentum_.predict(old, buoyancy_, step, increments_.velocity, next);
    }
    const petsc::StageTimer timer(times_, "pressure");
    projection_.project(old, momentum_.mobility(), step, increments_.pressure, next);
  } else {
    hold_still(old, next);
  }

  if (alloy_.concentration > 0 && (flows || alloy_.liquid_diffusivity > 0)) {
    const petsc::StageTimer timer(times_, "solute");
    solute_.transport(old, step, increments_.liquid_concentration, next);
  } else {
    next.concentration = old.concentration;
  }

  const petsc::StageTimer timer(times_, "energy");
  return energy_.advance(old, time, step, increments_.temperature, next);
}

std::array<SolverCounts, 4> Stepper::counts() const {
  return {momentum_.solver().counts(), projection_.solver().counts(), solute_.solver().counts(),
          energy_.solver().counts()};
}

}  // namespace ingot
