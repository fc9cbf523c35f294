#include "scheme/energy.hpp"

#include <cmath>

#include "grid/simd.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

// A cell that leaves the eutectic plateau or the mush within a step has been given too large a
// capacity, and its temperature overshoots. Newton passes follow until no cell is off by more than
// a share of the temperature range. For when there is no range, this share of the latent heat is
// added.
constexpr double latent_range = 0.02;

/// Later passes could flip neighbouring cells between plateau and solid for ever. Linearising half
/// way to the new enthalpy breaks such cycles.
constexpr int undamped_passes = 5;

/// Two neighbours that are both held rigidly on a plateau pass no heat, so one takes all that comes
/// from the melt, and the next pass must undo that. Where enthalpy is predicted, a plateau may
/// yield by the allowed mismatch for this share of the latent heat, which halves the passes.
constexpr double yielding_share = 0.07;

/// Of an enthalpy of some hundred kelvin.
constexpr double enthalpy_rounding = 1e-13;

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
               .rounding = enthalpy_rounding,
               .largest_diffusivity = material_.conductivity.largest() / material_.heat_capacity,
               .in_solid = true,
               .evolving = true},
              walls_.terms()) {
  if (!material_.conductivity.varies())
    scalar_.probe_constant_diffusion(material_.thermal_diffusivity);
}

void Energy::prepare_terms(const Step& step, const State& state) {
  if (material_.conductivity.varies()) {
    scalar_.assemble_variable_diffusion(
        state.liquid_fraction,
        [conductivity = material_.conductivity, heat_capacity = material_.heat_capacity](
            double fraction) { return conductivity.mixed(fraction) / heat_capacity; });
  }
  walls_.prepare(state.temperature, state.liquid_fraction, step);
}

double Energy::allowed_mismatch(const Step& step, double temperature_range) const {
  return step.settled_share * (temperature_range + latent_range * material_.heat.latent());
}

WallFlows Energy::transport(const Step& step, const States& states, HeatPass& pass) {
  const auto timer = work_.time("energy");
  const auto& [old, lagged, next] = states;
  const TransportedScalar::Change change = {step, old.enthalpy, *pass.predicted_enthalpy};
  TransportedScalar::Linearisation about = {next.temperature, next.enthalpy, *pass.capacity};
  if (step.second_order) {
    about.most_capacity = 1 + yielding_share * material_.heat.latent() /
                                  allowed_mismatch(step, step.old_temperature_range);
  }
  if (pass.number == 1) {
    prepare_terms(step, lagged);
    const Loan least_capacity = work_.fields.borrow("least heat capacity");
    if (work_.correction) least_capacity->fill(std::min(1.0, material_.heat.sensible_capacity(0)));
    scalar_.solve_first(change, about, lagged.temperature, *least_capacity, *pass.solved);
  } else {
    if (material_.conductivity.varies()) prepare_terms(step, next);
    scalar_.solve(change, about, *pass.solved);
  }
  if (pass.number >= undamped_passes) last_enthalpy_ = next.enthalpy;
  WallFlows flows = scalar_.update(change, *pass.solved, next.enthalpy).wall_flows;
  for (double& flow : flows) flow *= material_.heat_capacity * work_.cells.mean_volume;
  return flows;
}

// Solid is left out, as it ripples each time that the front passes from one cell to the next. A
// cell that has just melted was expected to go on taking latent heat, so none counts for more than
// it moved.
double Energy::squared_surprise(const States& states, const HeatPass& pass) const {
  const State& next = states.next;
  const double* before = states.old.temperature.data();
  const double* after = next.temperature.data();
  const double* enthalpy = next.enthalpy.data();
  const double* predicted = pass.predicted_enthalpy->data();
  const double* capacity = pass.capacity->data();
  const double* fraction = next.liquid_fraction.data();
  double squares = 0;
  for (const Row row : work_.layout.rows()) {
    const auto volume = work_.cells.volume.along(row);
#pragma omp simd reduction(+ : squares)
    for (Index n = row.start; n < row.end(); ++n) {
      const double surprise =
          fraction[n] * lesser(std::abs(enthalpy[n] - predicted[n]) / capacity[n],
                               2 * std::abs(after[n] - before[n]));
      squares += volume[n] * surprise * surprise;
    }
  }
  return squares;
}

bool Energy::is_settled(const Step& step, const Field& solved, const Field& temperature) const {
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
  return !(worst > allowed_mismatch(step, highest + minus_lowest));
}

void Energy::relinearise_halfway(const States& states, HeatPass& pass) {
  Field& enthalpy = states.next.enthalpy;
  for (Index n = 0; n < work_.layout.padded_cells(); ++n)
    enthalpy[n] = (enthalpy[n] + last_enthalpy_[n]) / 2;
  phase_change_.equilibrate(states, pass);
}

bool Energy::needs_another(const Step& step, const States& states, HeatPass& pass) {
  const Field& temperature = states.next.temperature;
  if (most_passes_ == 1 || is_settled(step, *pass.solved, temperature)) return false;
  if (pass.number == most_passes_) {
    const Loan mismatch = work_.fields.borrow("mismatch");
    for (Index n = 0; n < work_.layout.padded_cells(); ++n)
      (*mismatch)[n] = (*pass.solved)[n] - temperature[n];
    throw StepFailure("energy", "the front crosses too many cells in the step",
                      position_of_largest(work_.grid, *mismatch));
  }
  if (++pass.number > undamped_passes) relinearise_halfway(states, pass);
  return true;
}

}  // namespace ingot
