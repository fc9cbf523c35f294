#include "scheme/stepper.hpp"

#include "assembly/convection.hpp"
#include "grid/statistics.hpp"

namespace ingot {

Stepper::Stepper(const Grid& grid, const Model& model, petsc::StageTimes& times)
    : scheme_(model.numerics.scheme),
      work_(grid, model, times),
      increments_(grid.layout()),
      buoyancy_(grid, work_.cells, model),
      momentum_(work_, model, buoyancy_),
      projection_(work_, model),
      solute_(work_, model),
      phase_change_(work_, model),
      energy_(work_, model, phase_change_) {}

StepReport Stepper::advance(const State& old, double time, StepSize step, State& next) {
  StepReport report;
  const int flow_passes = count_flow_passes(old, step, next);
  for (int number = 1; number <= flow_passes; ++number) {
    const FlowPass pass = begin_flow_pass(number, old, step, next);
    // 1. Momentum, under the old pressure.
    momentum_.predict(old, pass.pressure, pass.momentum, increments_.velocity, next);
    // 2. The pressure.
    projection_.solve_pressure(pass.pressure, momentum_.mobility(), pass.projection,
                               increments_.pressure, next);
    // 3. The velocity.
    report.velocity_correction =
        projection_.correct_velocity(momentum_.mobility(), increments_.pressure, next);
    report.steps_behind = momentum_.steps_behind(step, time);
    report.overturning = buoyancy_.overturning();
  }
  // 4. The solute.
  solute_.transport(old, step, flow_passes > 0, increments_.liquid_concentration, next);

  HeatPass pass(work_);
  // 5. The liquidus of the new concentration.
  phase_change_.follow_liquidus(old, pass, next);
  do {
    // 6. Heat.
    energy_.transport(old, time, step, increments_.temperature, pass, next);
    // 7 and 8. The liquid fraction and temperature, and with them each phase's concentration.
    phase_change_.equilibrate(old, next.enthalpy, pass, next);
  } while (energy_.needs_another(old, pass, next));
  report.energy = energy_.conclude(pass, next);
  return report;
}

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

// Past the viscous time of the box, one projection leaves the pressure a step behind the flow, and
// the two can swing against each other. A second pass under the new pressure ends that.
int Stepper::count_flow_passes(const State& old, StepSize step, State& next) {
  if (can_flow(old)) return momentum_.viscous_share(step.dt) > scheme_.second_flow_pass ? 2 : 1;
  for (int axis = 0; axis < work_.layout.dim(); ++axis) {
    next.velocity[axis].fill(0);
    work_.flux[axis].fill(0);
  }
  next.pressure.copy_from(old.pressure);
  return 0;
}

Stepper::FlowPass Stepper::begin_flow_pass(int number, const State& old, StepSize step,
                                           const State& next) {
  if (number == 1) return {old.pressure, step, step};
  start_from(old);
  return {next.pressure, {step.dt, 1, step.old_speed}, {step.dt, 0}};
}

std::array<SolverCounts, 4> Stepper::counts() const {
  return {momentum_.solver().counts(), projection_.solver().counts(), solute_.solver().counts(),
          energy_.solver().counts()};
}

}  // namespace ingot
