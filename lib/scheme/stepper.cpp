#include "scheme/stepper.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "petsc/collective.hpp"
#include "scheme/arm_spacing.hpp"
#include "scheme/prediction.hpp"

namespace ingot {
namespace {

// The pressure that fed tight mush is huge, and would drive a jet once that mush melts open. A
// force that the pressure has yet to balance would leave a false flow along the walls. So the flow
// is found again, up to so many times, while its correction exceeds this share of its top speed.
constexpr int most_flow_passes = 8;
constexpr double stale_correction = 0.3;

/// m/s. No correction as small as this matters.
constexpr double still_speed = 1e-14;

}  // namespace

Stepper::Stepper(const RegionMap& regions, const Model& model, petsc::StageTimes& times)
    : model_(model),
      work_(regions, model, times),
      buoyancy_(regions, model),
      viscosity_(work_, model),
      momentum_(work_, model, buoyancy_, viscosity_),
      projection_(work_, model, viscosity_),
      solute_(work_, model),
      phase_change_(work_, model),
      energy_(work_, model, phase_change_) {
  if (model.grains) {
    energy_.add_inflow(grains_.emplace(work_, model).heat());
    solute_.carry_grains(grains_->sieve());
  }
  if (model.sources.empty()) return;
  sources_.emplace(work_, model);
  if (!sources_->heat().empty()) energy_.add_inflow(sources_->heat());
  if (const Forces* forces = sources_->forces()) momentum_.add_forces(*forces);
  if (model.swirls) swirl_.emplace(work_, model, viscosity_);
}

StepReport Stepper::advance(const Step& step, const State& old, State& next) {
  const States states = {old, step.second_order ? next : old, next};
  predict_state(work_, phase_change_, step, states);
  const Sources::Outcome released = sources_ ? sources_->prepare(step, states) : Sources::Outcome{};
  if (swirl_) swirl_->fling(step, states, *sources_->forces());

  Projection::Outcome flow{};
  Leak leak;
  const Field* pressure = &old.pressure;
  const int passes = count_flow_passes(step, states);
  for (int done = 0; done < passes || (done < most_flow_passes && is_stale(step, flow)); ++done) {
    // 1. Momentum, under the last pressure.
    momentum_.predict(step, states, *pressure);
    // 2. The pressure.
    const Loan phi = work_.fields.borrow("pressure impulse");
    projection_.solve_pressure(step, *pressure, momentum_.mobility(), *phi, next);
    // 3. The velocity.
    flow = projection_.correct_velocity(momentum_.mobility(), *phi, next);
    leak = find_leak(step, states, *phi);
    pressure = &next.pressure;
  }
  const Feeding::Inflow inflow = carry_with_flow(step, old, next);
  if (swirl_) flow.squared_departure += turn(step, states);
  if (grains_) grains_->drift(step, states);
  // 4. The solute.
  const Composition solute_errors = solute_.transport(step, states);

  HeatPass pass(work_);
  WallFlows wall_flows{};
  // 5. The liquidus of the new concentration.
  phase_change_.follow_liquidus(states, pass);
  do {
    // 6. Heat.
    wall_flows = energy_.transport(step, states, pass);
    // 7 and 8. The liquid fraction and temperature, and with them each phase's concentration.
    phase_change_.equilibrate(states, pass);
  } while (energy_.needs_another(step, states, pass));
  finish(step, old, next);
  const Carried carried = {inflow.net, inflow.melt, energy_.carried_in(), solute_.carried_in()};
  StepReport found = report(step,
                            {flow, leak, solute_errors, energy_.squared_surprise(states, pass),
                             carried, released, wall_flows},
                            pass.number);
  found.part_flows = energy_.find_part_flows(pass);
  return found;
}

// Past the viscous time of the box, one projection leaves the pressure a step behind the flow, and
// the two can swing against each other. A second pass under the new pressure ends that.
int Stepper::count_flow_passes(const Step& step, const States& states) {
  if (step.flows) {
    return momentum_.viscous_share(step.implicit_dt()) > model_.numerics.scheme.second_flow_pass
               ? 2
               : 1;
  }
  for (int axis = 0; axis < work_.layout.dim(); ++axis)
    states.next.velocity[axis].fill(0, work_.melt);
  states.next.pressure.copy_from(states.old.pressure, work_.melt);
  return 0;
}

bool Stepper::is_stale(const Step& step, const Projection::Outcome& flow) const {
  if (!step.flows || (!work_.feeding && !model_.is_forced())) return false;
  std::array squares = {flow.squared_correction};
  sum_over_ranks(work_.grid.comm(), squares);
  return std::sqrt(squares[0] / work_.regions.metal_volume()) >
         stale_correction * step.old_top_speed +
             (work_.feeding ? work_.feeding->speed() : still_speed);
}

Leak Stepper::find_leak(const Step& step, const States& states, const Field& phi) {
  if (model_.numerics.scheme.weighted_mobility > 0 || !step.has_solid || !step.automatic) return {};
  const Loan drag = work_.fields.borrow("drag");
  momentum_.find_drag(states, *drag);
  return squared_leak(work_, step.dt, states.old, *drag, momentum_.mobility(), phi);
}

Feeding::Inflow Stepper::carry_with_flow(const Step& step, const State& old, State& next) {
  const auto timer = work_.time(work_.feeding ? "feeding" : "pressure");
  volume_flux(work_.melt, work_.cells, next.velocity, work_.flux);
  return work_.feeding ? work_.feeding->move_mass(step, work_.flux, old, next) : Feeding::Inflow{};
}

double Stepper::turn(const Step& step, const States& states) {
  if (!step.flows) {
    states.next.swirl.fill(0, work_.melt);
    return 0;
  }
  const Loan drag = work_.fields.borrow("drag");
  momentum_.find_drag(states, *drag);
  return swirl_->transport(step, states, *drag, *sources_->forces());
}

void Stepper::finish(const Step& step, const State& old, State& next) {
  if (grains_) grains_->grow(step, next);
  if (model_.material.spacing_law)
    follow_arm_spacing(work_.regions, model_.material,
                       work_.feeding ? &work_.feeding->pull() : nullptr, step, old, next);
  if (model_.pull == 0) return;
  work_.grid.halo().exchange(next.enthalpy);
  for (auto& [name, field] : next.history) work_.grid.halo().exchange(field);
}

StepReport Stepper::report(const Step& step, const Sums& own, int heat_passes) const {
  const std::size_t unused = most_regions + 1 - model_.regions.size();
  const Sums sums = summed_over_ranks(work_.grid.comm(), own, unused);
  const auto rms = [&](double squares) {
    return std::sqrt(squares / work_.regions.metal_volume());
  };
  const auto each_rms = [&](Composition squares) {
    std::ranges::transform(squares, squares.begin(), rms);
    return squares;
  };
  Carried carried = sums.carried;
  for (double* amount : {&carried.mass, &carried.melt, &carried.heat})
    *amount /= work_.regions.metal_volume();
  for (double& amount : carried.solute) amount /= work_.regions.metal_volume();
  return {.wall_flows = sums.wall_flows,
          .velocity_correction = rms(sums.flow.squared_correction),
          .leak = {rms(sums.leak_squares.speed), each_rms(sums.leak_squares.drift)},
          .velocity_surprise = rms(sums.flow.squared_departure),
          .feeding_speed = work_.feeding ? work_.feeding->speed() : 0,
          .temperature_surprise = rms(sums.temperature_squares),
          .concentration_surprise = each_rms(sums.concentration_squares),
          .carried = carried,
          .sources = sums.sources,
          .heat_passes = heat_passes,
          .steps_behind = momentum_.steps_behind(step),
          .overturning = step.flows ? buoyancy_.overturning() : Overturning{}};
}

std::array<SolverCounts, 4> Stepper::counts() const {
  return {momentum_.solver().counts() + (swirl_ ? swirl_->counts() : SolverCounts{}),
          projection_.solver().counts(),
          solute_.counts() + (grains_ ? grains_->counts() : SolverCounts{}), energy_.counts()};
}

}  // namespace ingot
