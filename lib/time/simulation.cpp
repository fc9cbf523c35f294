#include "time/simulation.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grid/partition.hpp"
#include "grid/statistics.hpp"
#include "ingot/error.hpp"
#include "input/shipped.hpp"
#include "observe/region_results.hpp"
#include "petsc/collective.hpp"
#include "petsc/version.hpp"
#include "scheme/initial_state.hpp"

namespace ingot {
namespace {

/// Each retry takes a quarter of the step or less.
constexpr int most_retries = 8;

/// A step under this share of the time would be lost in its rounding.
constexpr double least_step = 1e-13;

/// A fixed step is divided no further than this share of itself.
constexpr double least_part = 1e-7;

/// The formula of second order is stable while steps grow by less than 1 + sqrt(2).
constexpr double most_growth = 2.4;

/// Steps of first order after one of second order has left the bounds, so that few are wasted.
constexpr long steps_after_overshoot = 25;

/// In wt%, with room for solver error.
constexpr Range possible_concentration = {-1e-6, 100.1};

}  // namespace

Simulation::SolverOptions::SolverOptions(const Case& input) {
  const std::string preset = find_shipped("options", input.solver_preset)->text;
  if (!petsc::has_hypre && preset.find("hypre") != std::string::npos) {
    input.resolved["solver"]["preset"].fail("this preset needs a PETSc built with hypre");
  }
  add_beneath(input.solver_options);
  spread("mat_type", {equation_names.begin(), equation_names.end()});
  if (input.solver_preset != "gamg") add_defaults(preset);
  // Options for the blocks of PETSc's block Jacobi choose it, and its preconditioners need a Krylov
  // method.
  for (const std::string equation : {"momentum", "solute", "energy"}) {
    for (const char* option : {"_sub_", "_pc_bjacobi_", "_ksp_diagonal_scale"}) {
      if (!petsc::options_from("-" + equation + option).empty())
        add_defaults("-" + equation + "_pc_type bjacobi");
    }
    const auto chosen = petsc::options_from("-" + equation + "_pc_type");
    if (!chosen.empty() && !works_on_stencil(chosen[0].second))
      add_defaults("-" + equation + "_ksp_type bcgs");
  }
  add_defaults(find_shipped("options", "gamg")->text);
}

Simulation::Simulation(MPI_Comm comm, const Case& input)
    : input_(input),
      quiet_errors_(comm),
      options_(input),
      grid_(comm, input.domain, plan_ownership(input.domain, input.model.bodies(), size_of(comm))),
      regions_(map_regions(grid_, input_)),
      stepper_(regions_, input_.model, times_),
      state_(initial_state(regions_, input.model, input.initial)),
      next_(state_),
      record_(regions_, input_.model, input.output.freezing_isotherm),
      diagnose_(regions_, input_.model.material),
      control_(input, regions_.casting()),
      bounds_(input.model) {
  if (const Outlets* outlets = stepper_.outlets()) lag_.emplace(regions_, input_.model, *outlets);
  begin({});
}

void Simulation::begin(const Inheritance& inherited) {
  if (!inherited.has_record) record_.start_from(state_);
  const Diagnostics first = diagnose_(state_, state_);
  const bool uniform = !input_.initial.temperature_profile && !input_.initial_snapshot;
  std::vector<double> excesses;
  for (std::size_t solute = 0; solute < state_.solutes(); ++solute)
    excesses.push_back(first.solutes[solute].mean_excess);
  restore(
      {.earlier_time = inherited.time,
       .planned_step = control_.first_step().dt,
       .initial_temperatures = {first.temperature_min, first.temperature_max},
       .initial_extremes = {first.coldest(), first.hottest()},
       .reference_temperature =
           uniform ? input_.initial.temperature
                   : mean_of(grid_, regions_.metal(), regions_.cells(), state_.temperature),
       .pouring_temperature = inherited.pouring_temperature.value_or(input_.initial.temperature),
       .initial_enthalpy = first.mean_enthalpy,
       .initial_mould_enthalpy = first.mould_enthalpy,
       .solute_due = excesses,
       .mass_due = first.mean_mass,
       .wall_flows = std::vector<double>(surface_of_region(regions_.count()))});
}

NamedFields Simulation::fields(bool with_trend) {
  NamedFields all = with_trend ? next_.trend_fields() : NamedFields();
  for (const NamedFields& more : {state_.fields(), record_.fields()}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  return all;
}

void Simulation::restore(const Clock& clock) {
  clock_ = clock;
  clock_.part_flows.resize(input_.model.patch_count() + input_.model.interfaces.size());
  state_.exchange_ghosts(grid_);
  stepper_.buoyancy().set_reference(clock.reference_temperature);
  if (Voids* voids = stepper_.voids()) {
    const double inflow =
        heat_openings(regions_, input_.model, clock.pouring_temperature, voids->openings());
    for (double* hottest : {&clock_.initial_temperatures[1], &clock_.initial_extremes[1]})
      *hottest = std::max(*hottest, inflow);
  }
  next_.exchange_ghosts(grid_);
  diagnostics_ = diagnose_(state_, state_);
  find_last_freezing();
}

void Simulation::find_last_freezing() {
  const bool ends_solid = !input_.time.end && !input_.time.until_steady;
  solid_throughout_ = lag_ && ends_solid && diagnostics_.most_liquid == 0
                          ? last_freezing(regions_, state_, record_)
                          : 0;
}

void Simulation::reopen_budgets() {
  clock_.initial_enthalpy =
      diagnostics_.all_enthalpy() - clock_.initial_mould_enthalpy - clock_.heat_gained;
  clock_.mass_due = diagnostics_.mean_mass;
  for (std::size_t solute = 0; solute < clock_.solute_due.size(); ++solute)
    clock_.solute_due[solute] = diagnostics_.solutes[solute].mean_excess;
}

Loan<Field> Simulation::pressure() {
  Loan pressure = stepper_.borrow("pressure in pascals");
  stepper_.buoyancy().full_pressure(state_, *pressure);
  return pressure;
}

const Field* Simulation::porosity() {
  Voids* voids = stepper_.voids();
  if (voids == nullptr) return nullptr;
  voids->settle(state_);
  return &voids->porosity();
}

Step Simulation::plan(double dt) const {
  // Carrying a much shorter step on would magnify its noise.
  const double growth =
      clock_.has_trend && dt <= most_growth * clock_.last_step ? dt / clock_.last_step : 0;
  // Added inertia distorts a transient, and only automatic steps can hold that in check.
  const bool may_add_inertia = !input_.time.step || input_.time.until_steady;
  const bool driven = input_.model.drives_flow() || diagnostics_.top_speed > 0;
  return {.time = clock_.time,
          .dt = dt,
          .growth = growth,
          .second_order = input_.model.numerics.scheme.order == 2 && growth > 0 &&
                          clock_.steps >= clock_.first_order_until,
          .automatic = !input_.time.step,
          .age = clock_.earlier_time + clock_.time,
          .settles = control_.settles(),
          .feeding_time = std::max({dt, clock_.feeding_time, clock_.last_step}),
          .old_speed = may_add_inertia ? diagnostics_.rms_speed : 0,
          .old_top_speed = diagnostics_.top_speed,
          .old_temperature_range = diagnostics_.temperature_max - diagnostics_.temperature_min,
          .old_coldest = diagnostics_.coldest(),
          .settled_share = control_.settled_share(),
          .has_solid = diagnostics_.solid_fraction > 0,
          .eddies = control_.eddies(diagnostics_),
          .flows = input_.model.feeds() ||
                   (driven && diagnostics_.most_liquid > closed_liquid_fraction)};
}

Trial Simulation::attempt(double dt, double target) {
  const Step step = plan(dt);
  clock_.has_trend = false;  // the step overwrites it
  const StepReport report = stepper_.advance(step, state_, next_);
  const Diagnostics after = [&] {
    const petsc::StageTimer timer(times_, "diagnostics");
    return diagnose_(state_, next_);
  }();
  if (!after.finite()) {
    throw StepFailure("energy", "a value is not finite",
                      position_of_largest(grid_, next_.enthalpy));
  }
  if (step.second_order && !bounds_.hold(diagnostics_, after, clock_.initial_extremes)) {
    clock_.first_order_until = clock_.steps + steps_after_overshoot;
    ++clock_.rejected_steps;
    return attempt(dt, target);
  }
  if (after.coldest() < absolute_zero) {
    const Point coldest = position_of_lowest(grid_, next_.temperature);
    throw StepFailure("energy",
                      "the temperature fell below absolute zero; check the walls' flux and rate, "
                      "and any source that cools",
                      coldest);
  }
  for (std::size_t solute = 0; solute < next_.solutes(); ++solute) {
    const bool low = after.solutes[solute].least < possible_concentration.low;
    if (!low && after.solutes[solute].most <= possible_concentration.high) continue;
    throw StepFailure(
        "solute", "the concentration left the range of 0 to 100 wt%",
        (low ? position_of_lowest : position_of_largest)(grid_, next_.mixture(solute)));
  }
  const double end = dt == target - clock_.time ? target : clock_.time + dt;
  return {step, end, report, diagnostics_, after};
}

void Simulation::book_flows(const Trial& trial) {
  const double to_kelvin = trial.step.dt / (input_.model.material.heat_capacity *
                                            regions_.metal_volume() * regions_.cells().mean_volume);
  const auto book_heat = [&](double at_end, double& flow) {
    flow = trial.step.mean_rate(at_end, flow);
    clock_.heat_gained += to_kelvin * flow;
    clock_.heat_exchanged += to_kelvin * std::abs(flow);
  };
  for (std::size_t wall = 0; wall < clock_.wall_flows.size(); ++wall)
    book_heat(trial.report.wall_flows[wall], clock_.wall_flows[wall]);
  book_heat(trial.report.sources.watts, clock_.source_power);
  clock_.source_heat += trial.step.dt * clock_.source_power;
  for (std::size_t part = 0; part < clock_.part_flows.size(); ++part) {
    double& flow = clock_.part_flows[part];
    flow = trial.step.mean_rate(trial.report.part_flows[part], flow);
  }
  const auto amount = [&](double at_end, double& mean) {
    mean = trial.step.mean_rate(at_end, mean);
    return trial.step.dt * mean;
  };
  const Carried& carried = trial.report.carried;
  clock_.mass_due += amount(carried.mass, clock_.carried.mass);
  clock_.melt_taken += amount(carried.melt, clock_.carried.melt);
  const double heat = amount(carried.heat, clock_.carried.heat);
  clock_.heat_gained += heat;
  clock_.heat_exchanged += std::abs(heat);
  for (std::size_t solute = 0; solute < clock_.solute_due.size(); ++solute)
    clock_.solute_due[solute] += amount(carried.solute[solute], clock_.carried.solute[solute]);
}

void Simulation::settle_grains(Grains& grains, Trial& trial) {
  const double settled = grains.settle(trial.step.dt, next_);
  if (settled == 0) return;
  const StepPlan plan = control_.after_settling(trial, settled);
  if (!input_.time.step && plan.dt < clock_.planned_step) {
    clock_.planned_step = std::max(plan.dt, trial.step.dt / 2);
    clock_.planned_limit = plan.limit;
  }
  if (input_.time.step && trial.step.dt > StepControl::rejected_above * plan.dt &&
      !std::exchange(said_settled_, true)) {
    warn(grid_.comm(),
         fmt::format(
             "at t = {:.6g} s grains settle far in one step, and may pack where they form before "
             "they can leave; shorten time.step, as automatic steps would be under {:.2g} s",
             clock_.time, plan.dt));
  }
  const petsc::StageTimer timer(times_, "diagnostics");
  trial.after = diagnose_(state_, next_);
}

void Simulation::accept(Trial trial) {
  // The order goes with the changes that limit the step, which are those before grains settle.
  const bool stays_smooth = control_.allows_second_order(trial, clock_);
  Grains* grains = stepper_.grains();
  if (grains != nullptr) settle_grains(*grains, trial);
  const petsc::StageTimer timer(times_, "freezing_record");
  record_.update(state_, next_, clock_.time, trial.step.dt);
  if (lag_) {
    const Loan room = stepper_.borrow("temperature with corners");
    lag_->add(state_, next_, trial.step.old_coldest, *room, record_.solidification_time);
  }
  if (grains != nullptr) grains->keep_out_of_trend(state_, next_);
  std::swap(state_, next_);
  diagnostics_ = trial.after;
  overturning_ = trial.report.overturning;
  book_flows(trial);
  if (!stays_smooth) {
    clock_.first_order_until = std::max(clock_.first_order_until, clock_.steps + 2);
  }
  clock_.second_order_steps += trial.step.second_order ? 1 : 0;
  clock_.has_trend = true;
  relative_change_ = control_.relative_change(trial, clock_);
  clock_.steady = control_.is_steady(trial, clock_);
  control_.watch_swings(trial, clock_.swings);
  control_.watch_stalls(trial, clock_);
  clock_.time = trial.end;
  clock_.last_step = trial.step.dt;
  clock_.feeding_time = std::max(clock_.feeding_time, trial.step.dt) - trial.step.dt / 2;
  clock_.feeding_speed = trial.report.feeding_speed;
  ++clock_.steps;
  find_last_freezing();
}

void Simulation::give_up(const StepFailure& failure, double dt) const {
  if (input_.model.pull > 0) {
    if (const auto tear = find_tear(regions_, state_.mass, clock_.time))
      throw Error(Status::numerical_failure, *tear);
  }
  throw Error(
      Status::numerical_failure,
      fmt::format(
          "the {0} stage failed at t = {1:.6g} s with a step of {2:.3g} s, {3}: {4}. Shorter steps "
          "did not help. Try another solver.preset, or watch the solver with -{0}_ksp_monitor",
          failure.stage, clock_.time, dt, near(grid_, failure.position), failure.what()));
}

void Simulation::step_automatically(double target) {
  if (const double corner = control_.next_corner(clock_.time);
      corner < target * (1 - time_rounding)) {
    target = corner;
  }
  StepPlan planned = control_.longest_step(clock_);
  if (clock_.planned_step < planned.dt) planned = {clock_.planned_step, clock_.planned_limit};
  for (int retry = 0;; ++retry, ++clock_.rejected_steps) {
    // A steady state depends a little on the length of its iterations, so a change would stir it.
    const double dt = step_toward(clock_.time, target, planned.dt,
                                  settles() ? Shortened::all : Shortened::last_three);
    if (dt < least_step * clock_.time) {
      give_up({"momentum", "the time step has become vanishingly small",
               position_of_largest(grid_, state_.velocity[0])},
              dt);
    }
    try {
      const Trial trial = attempt(dt, target);
      const Limit limit = control_.tightest(trial, clock_);
      if (limit.strain <= StepControl::rejected_above || retry == most_retries) {
        const StepPlan next = control_.next_step(trial, clock_, planned.dt);
        clock_.planned_step = next.dt;
        clock_.planned_limit = next.limit;
        const bool lands = dt < planned.dt && (!settles() || trial.end == target);
        clock_.last_limit = lands ? "landing" : planned.limit;
        return accept(trial);
      }
      planned = {dt / std::min(limit.strain, 100.0), limit.name};
    } catch (const StepFailure& failure) {
      planned = {dt / 4, "failure"};
      if (retry == most_retries || planned.dt < 100 * least_step * clock_.time)
        give_up(failure, dt);
    }
  }
}

// The parts of a divided step end where the whole would have, and double while they succeed.
void Simulation::step_as_fixed(double target) {
  const double whole = *input_.time.step;
  for (;; ++clock_.rejected_steps) {
    const bool divided = clock_.time < clock_.divided_until;
    if (divided) target = std::min(target, clock_.divided_until);
    const double planned = divided ? std::min(clock_.planned_step, whole) : whole;
    const double dt = step_toward(clock_.time, target, planned,
                                  divided ? Shortened::last_three : Shortened::last);
    const bool second_order = plan(dt).second_order;
    try {
      accept(attempt(dt, target));
      clock_.last_limit = divided                            ? "failure"
                          : dt < whole * (1 - time_rounding) ? "landing"
                                                             : "fixed";
      clock_.planned_step = std::min(2 * planned, whole);
      return;
    } catch (const StepFailure& failure) {
      if (second_order) continue;  // at first order the whole step may yet succeed
      clock_.planned_step = dt / 4;
      if (dt < std::max(least_part * whole, 100 * least_step * clock_.time)) give_up(failure, dt);
      if (divided) continue;
      clock_.divided_until = dt == target - clock_.time ? target : clock_.time + dt;
      if (std::exchange(said_divided_, true)) continue;
      warn(
          grid_.comm(),
          fmt::format("at t = {:.6g} s the {} stage cannot take a step of {:.6g} s: {}. This step, "
                      "and any later one like it, is divided; history.csv lists the parts",
                      clock_.time, failure.stage, dt, failure.what()));
    }
  }
}

void Simulation::step(double target) {
  target = std::min(target, input_.time.end.value_or(never));
  if (input_.time.step) return step_as_fixed(target);
  step_automatically(solid_throughout_ > clock_.time ? std::min(target, solid_throughout_)
                                                     : target);
}

bool Simulation::finished() const {
  if (input_.time.end) return clock_.time >= *input_.time.end;
  if (input_.time.until_steady) return clock_.steady;
  return diagnostics_.most_liquid == 0 && clock_.time >= solid_throughout_;
}

double Simulation::solute_error() const {
  double worst = 0;
  for (std::size_t solute = 0; solute < state_.solutes(); ++solute) {
    const double nominal = input_.model.material.solutes[solute].concentration;
    const double error = diagnostics_.solutes[solute].mean_excess - clock_.solute_due[solute];
    if (nominal > 0) worst = std::max(worst, std::abs(error) / nominal);
  }
  return worst;
}

double Simulation::mass_error() const { return std::abs(diagnostics_.mean_mass - clock_.mass_due); }

double Simulation::energy_error() const {
  return std::abs(diagnostics_.all_enthalpy() - clock_.initial_enthalpy -
                  clock_.initial_mould_enthalpy - clock_.heat_gained) /
         (input_.model.material.heat.latent() + clock_.heat_exchanged);
}

double Simulation::segregation_index(std::size_t solute) const {
  const double nominal = input_.model.material.solutes[solute].concentration;
  return nominal > 0 ? diagnostics_.solutes[solute].rms_excess / nominal : 0;
}

}  // namespace ingot
