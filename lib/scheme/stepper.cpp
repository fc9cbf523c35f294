#include "scheme/stepper.hpp"

#include "assembly/convection.hpp"
#include "grid/statistics.hpp"

namespace ingot {

Stepper::Stepper(const Grid& grid, const Model& model, petsc::StageTimes& times)
    : alloy_(model.alloy),
      times_(times),
      work_(grid, model.numerics.second_order),
      increments_(grid.layout()),
      buoyancy_(grid, work_.cells, model, model.numerics.large_step),
      momentum_(work_, alloy_, model.walls, model.numerics),
      projection_(work_, !model.numerics.large_step,
                  model.numerics.large_step ? alloy_.kinematic_viscosity() : 0),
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

// Past the viscous time of the box, one projection leaves the pressure a step behind the flow, and
// the two can swing against each other. A second pass under the new pressure ends that.
double Stepper::move(const State& old, StepSize step, State& next) {
  const auto pass = [&](const Field& pressure, double velocity_guess, double pressure_guess) {
    {
      const petsc::StageTimer timer(times_, "momentum");
      momentum_.predict(old, pressure, buoyancy_, {step.dt, velocity_guess, step.old_speed},
                        increments_.velocity, next);
    }
    const petsc::StageTimer timer(times_, "pressure");
    return projection_.project(pressure, momentum_.mobility(), {step.dt, pressure_guess},
                               increments_.pressure, next);
  };
  const double correction = pass(old.pressure, step.growth, step.growth);
  if (!momentum_.is_viscous(step.dt)) return correction;
  start_from(old);
  return pass(next.pressure, 1, 0);
}

StepReport Stepper::advance(const State& old, double time, StepSize step, State& next) {
  StepReport report;
  const bool flows = can_flow(old);
  if (flows) {
    report.velocity_correction = move(old, step, next);
    report.steps_behind = momentum_.steps_behind(step, time);
    report.overturning = buoyancy_.overturning();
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
  report.energy = energy_.advance(old, time, step, increments_.temperature, next);
  return report;
}

std::array<SolverCounts, 4> Stepper::counts() const {
  return {momentum_.solver().counts(), projection_.solver().counts(), solute_.solver().counts(),
          energy_.solver().counts()};
}

}  // namespace ingot
