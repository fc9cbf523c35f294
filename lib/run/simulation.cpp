#include "run/simulation.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grid/statistics.hpp"
#include "ingot/error.hpp"
#include "input/shipped.hpp"
#include "petsc/collective.hpp"
#include "petsc/version.hpp"

namespace ingot {
namespace {

/// Each retry takes a quarter of the step or less.
constexpr int most_retries = 8;

}  // namespace

Simulation::SolverOptions::SolverOptions(const Case& input) {
  const std::string preset = find_shipped("options", input.solver_preset)->text;
  if (!petsc::has_hypre && preset.find("hypre") != std::string::npos) {
    input.resolved["solver"]["preset"].fail("this preset needs a PETSc built with hypre");
  }
  add_beneath(input.solver_options);
  add_defaults(preset);
  add_defaults(find_shipped("options", "gamg")->text);
}

Simulation::Simulation(MPI_Comm comm, const Case& input)
    : input_(input),
      options_(input),
      grid_(comm, input.domain),
      stepper_(grid_, input.model, input.initial.temperature, times_),
      state_(initial_state(grid_, input.model.alloy, input.initial)),
      next_(grid_.layout(), input.model.alloy),
      record_(grid_, stepper_.cells(), input.model.alloy, input.model.gravity,
              input.output.freezing_isotherm, state_),
      control_(input) {
  restore({.planned_step = control_.first_step()});
  clock_.initial_enthalpy = diagnostics_.mean_enthalpy;
  clock_.initial_excess = diagnostics_.mean_excess;
}

NamedFields Simulation::fields() {
  NamedFields all = state_.fields();
  for (const NamedFields& more : {stepper_.increments().fields(), record_.fields()}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  return all;
}

void Simulation::restore(const Clock& clock) {
  clock_ = clock;
  state_.exchange_ghosts(grid_);
  stepper_.start_from(state_);
  diagnostics_ =
      diagnose(grid_, stepper_.cells(), input_.model.alloy.concentration, state_, state_);
}

const Field& Simulation::pressure() {
  stepper_.buoyancy().full_pressure(state_, next_.enthalpy);
  return next_.enthalpy;
}

Simulation::Trial Simulation::attempt(double dt, bool again) {
  if (again) {  // what a failed attempt left may not even be finite
    for (const auto& [name, field] : stepper_.increments().fields()) field->fill(0);
    stepper_.start_from(state_);
  }
  const double growth = clock_.last_step > 0 ? std::min(dt / clock_.last_step, 2.0) : 0;
  const EnergyResult energy = stepper_.advance(state_, clock_.time, {dt, growth}, next_);
  const petsc::StageTimer timer(times_, "diagnostics");
  const Diagnostics after =
      diagnose(grid_, stepper_.cells(), input_.model.alloy.concentration, state_, next_);
  if (!after.finite()) {
    throw StepFailure("energy", "a value is not finite",
                      position_of_largest(grid_, next_.enthalpy));
  }
  if (after.temperature_min < absolute_zero) {
    const Point coldest = position_of_lowest(grid_, next_.temperature);
    throw StepFailure("energy",
                      "the temperature fell below absolute zero; check the walls' flux and rate",
                      coldest);
  }
  if (after.concentration_min < -1e-6 || after.concentration_max > 100 * (1 + 1e-3)) {
    const bool low = after.concentration_min < 0;
    throw StepFailure("solute", "the concentration left the range of 0 to 100 wt%",
                      (low ? position_of_lowest : position_of_largest)(grid_, next_.concentration));
  }
  return {energy, after};
}

void Simulation::accept(const Trial& trial, double dt, double end) {
  const petsc::StageTimer timer(times_, "freezing_record");
  record_.update(state_, next_, clock_.time, dt);
  if (!trial.energy.settled && !std::exchange(warned_unsettled_, true)) {
    warn(grid_.comm(),
         fmt::format("at t = {:.6g} s the front crosses too many cells in a step, and "
                     "temperatures near it are inexact; use a smaller time.step or `auto`",
                     end));
  }
  std::swap(state_, next_);
  diagnostics_ = trial.after;
  wall_flows_ = trial.energy.wall_flows;
  const double to_kelvin = dt / (input_.model.alloy.heat_capacity() * grid_.domain().volume());
  for (const double flow : wall_flows_) {
    clock_.heat_gained += to_kelvin * flow;
    clock_.heat_exchanged += to_kelvin * std::abs(flow);
  }
  clock_.time = end;
  clock_.last_step = dt;
  ++clock_.steps;
}

void Simulation::give_up(const StepFailure& failure, double dt) const {
  const std::span position(failure.position.data(), grid_.dim());
  throw Error(
      Status::numerical_failure,
      fmt::format(
          "the {0} stage failed at t = {1:.6g} s with a step of {2:.3g} s, near ({3:.4g}) m: "
          "{4}. Try {5}, or watch the solver with -{0}_ksp_monitor",
          failure.stage, clock_.time, dt, fmt::join(position, ", "), failure.what(),
          input_.time.step ? "a smaller time.step or `auto`"
                           : "a smaller time.tolerance or another solver.preset"));
}

void Simulation::step(double target) {
  const bool fixed = input_.time.step.has_value();
  if (input_.time.end) target = std::min(target, *input_.time.end);
  const double corner = control_.next_corner(clock_.time);
  if (!fixed && corner < target * (1 - 1e-9)) target = corner;

  double planned = input_.time.step.value_or(
      std::min(clock_.planned_step, input_.time.max_step.value_or(never)));
  for (int retry = 0;; ++retry, ++clock_.rejected_steps) {
    const double dt = step_toward(clock_.time, target, planned, fixed);
    const double end = dt == target - clock_.time ? target : clock_.time + dt;
    try {
      if (dt < 1e-13 * clock_.time) {
        throw StepFailure("momentum", "the step has shrunk to nothing",
                          position_of_largest(grid_, state_.velocity[0]));
      }
      const Trial trial = attempt(dt, retry > 0);
      double strain = control_.strain(trial.after, end, dt);
      if (!trial.energy.settled) strain = std::max(strain, 2 * StepControl::rejected_above);
      if (fixed || strain <= StepControl::rejected_above || retry == most_retries) {
        clock_.planned_step = fixed ? planned : StepControl::next_step(planned, dt, strain);
        return accept(trial, dt, end);
      }
      planned = dt / std::min(strain, 100.0);
    } catch (const StepFailure& failure) {
      if (fixed || retry == most_retries) give_up(failure, dt);
      planned = dt / 4;
    }
  }
}

bool Simulation::finished() const {
  return input_.time.end ? clock_.time >= *input_.time.end : diagnostics_.most_liquid == 0;
}

double Simulation::solute_error() const {
  const double nominal = input_.model.alloy.concentration;
  return nominal > 0 ? std::abs(diagnostics_.mean_excess - clock_.initial_excess) / nominal : 0;
}

double Simulation::energy_error() const {
  return std::abs(diagnostics_.mean_enthalpy - clock_.initial_enthalpy - clock_.heat_gained) /
         (PhaseDiagram(input_.model.alloy).latent() + clock_.heat_exchanged);
}

double Simulation::segregation_index() const {
  const double nominal = input_.model.alloy.concentration;
  return nominal > 0 ? diagnostics_.rms_excess / nominal : 0;
}

}  // namespace ingot
