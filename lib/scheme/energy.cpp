#include "scheme/energy.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "assembly/storage.hpp"
#include "grid/simd.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"
#include "scheme/phase_change.hpp"

namespace ingot {
namespace {

// A cell that leaves the eutectic plateau or the mush within a step has been given too large a
// capacity, and its temperature overshoots. Newton passes follow until no cell is off by more than
// this share of the temperature range.
constexpr double settled_share = 0.005;
constexpr int undamped_passes = 4;
constexpr int most_passes = 20;

}  // namespace

Energy::Energy(Workspace& work, const Alloy& alloy, const Walls& walls, bool large_step)
    : work_(work),
      alloy_(alloy),
      diagram_(alloy),
      large_step_(large_step),
      largest_diffusivity_(std::max(alloy.conductivity.solid, alloy.conductivity.liquid) /
                           alloy.heat_capacity()),
      conduction_(
          probe_diffusion(work.grid, work.cells, alloy.thermal_diffusivity(), all_insulated)),
      walls_(work.grid, work.cells, alloy, walls),
      capacity_(work.scratch[0]),
      solved_(work.scratch[1]),
      solver_(work.solvers, "energy", true) {}

void Energy::assemble_conduction(const State& state) {
  const auto diffusivity = [this](double fraction) {
    return alloy_.conductivity.mixed(fraction) / alloy_.heat_capacity();
  };
  work_.assemble_variable_diffusion(state.liquid_fraction, diffusivity, conduction_);
}

void Energy::correct_fluxes(const State& old, double dt, const Field* last_change) {
  Field& least_capacity = work_.scratch[2];
  least_capacity.fill(std::min(1.0, diagram_.sensible_capacity(0)));
  work_.correction->compute(work_.cells, work_.flux, old.temperature);
  work_.correction->keep_bounded(work_.cells, old.temperature, least_capacity, dt, last_change);
}

void Energy::find_inflow(Rows rows, const Field& temperature) {
  net_inflow(work_.layout, rows, &conduction_, work_.flux, temperature,
             diagram_.reference_temperature(), work_.rhs);
  if (work_.correction) work_.correction->add_to(rows, work_.rhs);
}

// Solves (H_k + capacity (T* - T_k) - H_old) / dt = inflow(T*) for T* - T_k, where T_k is `about`.
void Energy::solve(const Field& about, const Field& enthalpy_there, const State& old, StepSize step,
                   Field& increment) {
  const Layout& layout = work_.layout;
  const double rate = 1 / step.dt;
  const double* enthalpy = enthalpy_there.data();
  const double* old_enthalpy = old.enthalpy.data();
  const double* capacity = capacity_.data();
  double* rhs = work_.rhs.data();
  double* guess = increment.data();
  layout.for_each_tile([&](Rows rows) {
    assemble_transport(layout, rows, &conduction_, work_.flux, work_.matrix);
    add_capacity(rows, work_.cells, capacity_, step.dt, work_.matrix);
    find_inflow(rows, about);
    for (const Row row : rows) {
      const auto volume = work_.cells.volume.along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        rhs[n] -= rate * volume[n] * (enthalpy[n] - old_enthalpy[n]);
        guess[n] = capacity[n] < PhaseDiagram::plateau_capacity / 10 ? guess[n] : 0;
      }
    }
  });
  walls_.add_to(work_.matrix);
  walls_.add_inflow(about, work_.rhs);
  solver_.solve(
      work_.matrix, work_.rhs, increment,
      {.guess_scale = step.growth,
       .noise = 1e-13 * rate,
       .traits = {.diffusion_number = work_.diffusion_number(largest_diffusivity_, step.dt)}});
  add_fields(layout, about, increment, solved_);
}

bool Energy::is_settled(const State& next) const {
  const double* solved = solved_.data();
  const double* temperature = next.temperature.data();
  double mismatch = 0;
  double low = 1e300;
  double high = -1e300;
  for (const Row row : work_.layout.rows()) {
#pragma omp simd reduction(max : mismatch, high) reduction(min : low)
    for (Index n = row.start; n < row.end(); ++n) {
      mismatch = greater(mismatch, std::abs(temperature[n] - solved[n]));
      low = lesser(low, solved[n]);
      high = greater(high, solved[n]);
    }
  }
  std::array extremes = {mismatch, high, -low};
  max_over_ranks(work_.grid.comm(), extremes);
  return !(extremes[0] > settled_share * (extremes[1] + extremes[2]) + 1e-4 * diagram_.latent());
}

WallFlows Energy::update_enthalpy(const State& old, double dt, State& next) {
  find_inflow(work_.layout.rows(), solved_);
  const WallFlows flows = walls_.add_inflow(solved_, work_.rhs);
  work_.layout.for_each_tile([&](Rows rows) {
    accumulate(rows, work_.cells, old.enthalpy, work_.rhs, dt, next.enthalpy);
    equilibrate(rows, alloy_, old, next.enthalpy, next, capacity_);
  });
  work_.grid.halo().exchange(next.temperature);
  return flows;
}

// One more Newton pass. Undamped ones can flip neighbouring cells between plateau and solid for
// ever; linearising half way to the new enthalpy breaks such cycles.
void Energy::refine(const State& old, double time, double dt, bool damped, State& next) {
  const Index cells = work_.layout.padded_cells();
  Field& about = work_.scratch[3];
  if (damped) {
    for (Index n = 0; n < cells; ++n) about[n] = (about[n] + next.enthalpy[n]) / 2;
    equilibrate(work_.layout.rows(), alloy_, old, about, next, capacity_);
    work_.grid.halo().exchange(next.temperature);
  } else {
    std::copy_n(next.enthalpy.data(), cells, about.data());
  }
  if (alloy_.conductivity.solid != alloy_.conductivity.liquid) {
    work_.grid.halo().exchange(next.liquid_fraction);
    assemble_conduction(next);
    walls_.prepare(old.temperature, next.liquid_fraction, time, dt);
  }
  Field& change = work_.scratch[2];
  for (Index n = 0; n < cells; ++n) change[n] = solved_[n] - next.temperature[n];
  solve(next.temperature, about, old, {dt, 1}, change);
}

void Energy::solve_first_pass(const State& old, StepSize step, Field& increment, State& next) {
  const Layout& layout = work_.layout;
  if (large_step_) {
    equilibrate(layout.rows(), alloy_, old, old.enthalpy, next, capacity_);
    work_.grid.halo().exchange(next.temperature);
    solve(next.temperature, old.enthalpy, old, step, increment);
  } else {
    for (Index n = 0; n < layout.padded_cells(); ++n) {
      capacity_[n] = diagram_.sensible_capacity(old.liquid_fraction[n]);
    }
    solve(old.temperature, old.enthalpy, old, step, increment);
  }
}

EnergyResult Energy::advance(const State& old, double time, StepSize step, Field& increment,
                             State& next) {
  const Halo& halo = work_.grid.halo();
  if (alloy_.conductivity.solid != alloy_.conductivity.liquid) assemble_conduction(old);
  if (work_.correction) correct_fluxes(old, step.dt, step.growth > 0 ? &increment : nullptr);
  walls_.prepare(old.temperature, old.liquid_fraction, time, step.dt);

  solve_first_pass(old, step, increment, next);
  if (work_.correction && work_.correction->overshot(solved_)) {
    correct_fluxes(old, step.dt, nullptr);
    solve_first_pass(old, {step.dt, 1}, increment, next);
  }

  EnergyResult result{};
  for (int pass = 1;; ++pass) {
    result.wall_flows = update_enthalpy(old, step.dt, next);
    result.settled = !large_step_ || is_settled(next);
    if (result.settled || pass == most_passes) break;
    refine(old, time, step.dt, pass > undamped_passes, next);
  }
  if (!result.settled) {
    for (Index n = 0; n < work_.layout.padded_cells(); ++n) solved_[n] -= next.temperature[n];
    result.worst_place = position_of_largest(work_.grid, solved_);
  }
  halo.exchange(next.liquid_fraction);
  halo.exchange(next.liquid_concentration);
  sum_over_ranks(work_.grid.comm(), result.wall_flows);
  return result;
}

}  // namespace ingot
