#include "scheme/energy.hpp"

#include <cmath>

#include "grid/simd.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

// A cell that leaves the eutectic plateau or the mush within a step has been given too large a
// capacity, and its temperature overshoots. Newton passes follow until no cell is off by more than
// this share of the temperature range, plus this share of the latent heat for when there is no
// range.
constexpr double settled_share = 0.005;
constexpr double settled_latent_share = 1e-4;

/// Later passes could flip neighbouring cells between plateau and solid for ever. Linearising half
/// way to the new enthalpy breaks such cycles.
constexpr int undamped_passes = 5;

/// Of an enthalpy of some hundred kelvin.
constexpr double rounding = 1e-13;

}  // namespace

Energy::Energy(Workspace& work, const Model& model, PhaseChange& phase_change)
    : work_(work),
      material_(model.material),
      phase_change_(phase_change),
      most_passes_(model.numerics.scheme.most_heat_passes),
      walls_(work.grid, work.cells, material_, model.walls),
      scalar_(work,
              {.name = "energy",
               .datum = material_.heat.reference_temperature(),
               .rounding = rounding,
               .largest_diffusivity = material_.conductivity.largest() / material_.heat_capacity,
               .evolving = true},
              walls_.terms()) {
  if (!material_.conductivity.varies())
    scalar_.probe_constant_diffusion(material_.thermal_diffusivity);
}

void Energy::prepare_terms(const Field& liquid_fraction, const State& old, double time, double dt) {
  if (material_.conductivity.varies()) {
    scalar_.assemble_variable_diffusion(
        liquid_fraction,
        [conductivity = material_.conductivity, heat_capacity = material_.heat_capacity](
            double fraction) { return conductivity.mixed(fraction) / heat_capacity; });
  }
  walls_.prepare(old.temperature, liquid_fraction, time, dt);
}

void Energy::solve_first_pass(const State& old, StepSize step, Field& increment, HeatPass& pass,
                              State& next) {
  const Loan least_capacity = work_.fields.borrow("least heat capacity");
  if (work_.correction) least_capacity->fill(std::min(1.0, material_.heat.sensible_capacity(0)));
  scalar_.solve_first({next.temperature, old.enthalpy, *pass.capacity}, old.enthalpy,
                      old.temperature, *least_capacity, step, increment, *pass.solved);
}

void Energy::solve_again(const State& old, double dt, HeatPass& pass, State& next) {
  const Loan change = work_.fields.borrow("change in temperature");
  for (Index n = 0; n < work_.layout.padded_cells(); ++n)
    (*change)[n] = (*pass.solved)[n] - next.temperature[n];
  scalar_.solve({next.temperature, *pass.last_enthalpy, *pass.capacity}, old.enthalpy, {dt, 1},
                *change, *pass.solved);
}

void Energy::transport(const State& old, double time, StepSize step, Field& increment,
                       HeatPass& pass, State& next) {
  const auto timer = work_.time("energy");
  if (pass.number == 1) {
    prepare_terms(old.liquid_fraction, old, time, step.dt);
    solve_first_pass(old, step, increment, pass, next);
  } else {
    if (material_.conductivity.varies()) {
      work_.grid.halo().exchange(next.liquid_fraction);
      prepare_terms(next.liquid_fraction, old, time, step.dt);
    }
    solve_again(old, step.dt, pass, next);
  }
  result_.wall_flows = scalar_.update(old.enthalpy, *pass.solved, step.dt, next.enthalpy);
}

bool Energy::is_settled(const Field& solved, const Field& temperature) const {
  const auto timer = work_.time("energy");
  const double* transported = solved.data();
  const double* equilibrium = temperature.data();
  double mismatch = 0;
  double low = std::numeric_limits<double>::max();
  double high = -low;
  for (const Row row : work_.layout.rows()) {
#pragma omp simd reduction(max : mismatch, high) reduction(min : low)
    for (Index n = row.start; n < row.end(); ++n) {
      mismatch = greater(mismatch, std::abs(equilibrium[n] - transported[n]));
      low = lesser(low, transported[n]);
      high = greater(high, transported[n]);
    }
  }
  std::array extremes = {mismatch, high, -low};
  max_over_ranks(work_.grid.comm(), extremes);
  const auto [worst, highest, minus_lowest] = extremes;
  return !(worst > settled_share * (highest + minus_lowest) +
                       settled_latent_share * material_.heat.latent());
}

bool Energy::needs_another(const State& old, HeatPass& pass, State& next) {
  result_.settled = most_passes_ == 1 || is_settled(*pass.solved, next.temperature);
  if (result_.settled || pass.number == most_passes_) return false;
  Field& enthalpy = *pass.last_enthalpy;
  if (++pass.number <= undamped_passes) {
    enthalpy.copy_from(next.enthalpy);
    return true;
  }
  for (Index n = 0; n < work_.layout.padded_cells(); ++n)
    enthalpy[n] = (enthalpy[n] + next.enthalpy[n]) / 2;
  phase_change_.equilibrate(old, enthalpy, pass, next);
  return true;
}

EnergyResult Energy::conclude(const HeatPass& pass, State& next) {
  const auto timer = work_.time("energy");
  if (!result_.settled) {
    const Loan mismatch = work_.fields.borrow("mismatch");
    for (Index n = 0; n < work_.layout.padded_cells(); ++n)
      (*mismatch)[n] = (*pass.solved)[n] - next.temperature[n];
    result_.worst_place = position_of_largest(work_.grid, *mismatch);
  }
  work_.grid.halo().exchange(next.liquid_fraction);
  work_.grid.halo().exchange(next.liquid_concentration);
  sum_over_ranks(work_.grid.comm(), result_.wall_flows);
  for (double& flow : result_.wall_flows) flow *= material_.heat_capacity * work_.cells.mean_volume;
  return result_;
}

}  // namespace ingot
