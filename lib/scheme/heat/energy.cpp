#include "scheme/heat/energy.hpp"

#include <cmath>

#include "assembly/storage.hpp"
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

/// Cells that a pass has put on a plateau without cause are taken off it, up to this pass.
constexpr int pruned_passes = 7;

/// Later passes could flip neighbouring cells between plateau and solid for ever. Linearising half
/// way to the new enthalpy breaks such cycles. That begins once so many passes, from this one on,
/// have brought no progress.
constexpr int most_stalls = 2;
constexpr int first_judged_pass = 4;

/// Two neighbours that are both held rigidly on a plateau pass no heat, so one takes all that comes
/// from the melt, and the next pass must undo that. Where enthalpy is predicted, a plateau may
/// yield by the allowed mismatch for this share of the latent heat, which halves the passes.
constexpr double yielding_share = 0.07;

/// Of an enthalpy of some hundred kelvin.
constexpr double enthalpy_rounding = 1e-13;

/// The largest difference between two temperatures, the highest of the first, and minus its lowest.
std::array<double, 3> compare_on(Rows rows, const double* transported, const double* equilibrium) {
  double mismatch = 0;
  double low = std::numeric_limits<double>::max();
  double high = -low;
  for (const Row row : rows) {
#pragma omp simd reduction(max : mismatch, high) reduction(min : low)
    for (Index n = row.start; n < row.end(); ++n) {
      mismatch = greater(mismatch, std::abs(equilibrium[n] - transported[n]));
      low = lesser(low, transported[n]);
      high = greater(high, transported[n]);
    }
  }
  return {mismatch, high, -low};
}

}  // namespace

Energy::Energy(Workspace& work, const Model& model, PhaseChange& phase_change)
    : work_(work),
      material_(model.material),
      phase_change_(phase_change),
      most_passes_(model.numerics.scheme.most_heat_passes),
      prunes_(model.pull == 0 &&
              model.closure->landmarks().liquidus > model.closure->landmarks().solidus),
      conduction_(work.regions, model, work.eddies ? &*work.eddies : nullptr),
      conduction_assembled_(Conduction::is_uniform(model)),
      walls_(work.regions, model, conduction_),
      bodies_(find_bodies(work.regions, model)),
      stiff_(StiffCells::find(work.regions, model, bodies_)),
      scalar_(work,
              {.name = "energy",
               .scales = {.datum = material_.heat.reference_temperature(),
                          .content_datum = material_.heat.latent(),
                          .rounding = enthalpy_rounding,
                          .largest_diffusivity = diffusivity_range(model)[1]},
               .in_solid = true,
               .evolving = true,
               .bodies = &bodies_,
               .stiff = stiff_.get()},
              walls_.terms()),
      patches_(model.patch_count()),
      part_flows_(patches_ + model.interfaces.size()) {
  if (conduction_assembled_) {
    scalar_.probe_constant_diffusion(material_.thermal_diffusivity);
  } else {
    scalar_.prepare_variable_diffusion();
  }
  if (FrontDepths::matter_to(model))
    fronts_.emplace(work, model, conduction_, walls_, scalar_.couplings_to_change());
  if (material_.tabulated_heat && material_.tabulated_heat->liquid.capacity().varies()) {
    heat_flux_ = make_face_field(work.layout);
    scalar_.carry_by(heat_flux_);
  }
}

void Energy::prepare_terms(const Step& step, const State& state) {
  if (!std::exchange(conduction_assembled_, true) || conduction_.varies()) {
    const Loan in_cells = work_.fields.borrow("diffusivity");
    conduction_.find_couplings(step, state, *in_cells, scalar_.couplings_to_change());
    if (fronts_) fronts_->correct_couplings();
  }
  walls_.prepare(step, state);
}

// The equation carries T less the liquidus, and the melt should carry its enthalpy. Their ratio is
// the mean specific heat between the two temperatures, which is taken upwind.
void Energy::weigh_flux_by_specific_heat(const Field& temperature) {
  constexpr double least_span = 1e-3;  // K; over less, that mean would be mostly rounding
  const SensibleHeat& liquid = material_.tabulated_heat->liquid;
  for (int axis = 0; axis < work_.melt.dim(); ++axis) {
    for_each_cell(work_.melt.face_rows(axis), [&](Index n, const Triple& /*cell*/) {
      const double flux = work_.flux[axis][n];
      const double upwind = temperature[flux > 0 ? n - work_.melt.stride(axis) : n];
      const double span = upwind - material_.heat.reference_temperature();
      heat_flux_[axis][n] =
          flux != 0 && std::abs(span) > least_span ? flux * liquid.enthalpy(upwind) / span : flux;
    });
  }
}

void Energy::find_correction(const States& states) {
  const Loan heat = work_.fields.borrow("heat of the melt");
  blend_fields(work_.melt, states.old.temperature, states.lagged.temperature, work_.correction_lead,
               *heat);
  for (const auto [first, end] : work_.melt.spans()) {
    for (Index n = first; !heat_flux_[0].empty() && n < end; ++n)
      (*heat)[n] = material_.tabulated_heat->liquid.enthalpy((*heat)[n]);
  }
  work_.correction->compute(work_.cells, work_.flux, *heat);
}

double Energy::allowed_mismatch(const Step& step, double temperature_range) const {
  return step.settled_share * (temperature_range + latent_range * material_.heat.latent());
}

WallFlows Energy::transport(const Step& step, const States& states, HeatPass& pass) {
  const auto timer = work_.time("energy");
  const auto& [old, lagged, next] = states;
  const TransportedScalar::Change change = {step, old.enthalpy, *pass.predicted_enthalpy};
  TransportedScalar::Linearisation about = {next.temperature, next.enthalpy, *pass.capacity};
  if (step.second_order || (work_.feeding && work_.feeding->pull().speed() > 0)) {
    about.most_capacity = 1 + yielding_share * material_.heat.latent() /
                                  allowed_mismatch(step, step.old_temperature_range);
  }
  const auto follow_fraction = [&](const State& state) {
    if (step.settles) walls_.follow_fraction(step, state, about.capacity, about.most_capacity);
  };
  if (pass.number == 1) {
    if (fronts_ && fronts_->forget()) conduction_assembled_ = false;
    prepare_terms(step, lagged);
    if (fronts_) fronts_->correct(step, states);
    follow_fraction(lagged);
    if (!heat_flux_[0].empty()) weigh_flux_by_specific_heat(lagged.temperature);
    const Loan least_capacity = work_.fields.borrow("least heat capacity");
    if (work_.correction) {
      find_correction(states);
      least_capacity->fill(material_.least_capacity(), work_.melt);
    }
    scalar_.solve_first(change, about, {lagged.temperature, *least_capacity}, *pass.solved);
  } else {
    if (material_.conductivity.differs_by_phase()) {
      prepare_terms(step, next);
      follow_fraction(next);
    } else if (walls_.follow_temperature()) {
      walls_.prepare(step, next);
      follow_fraction(next);
    }
    scalar_.solve(change, about, *pass.solved);
  }
  if (most_passes_ > 1 && !pass.last_enthalpy)
    pass.last_enthalpy.emplace(work_.fields.borrow("last enthalpy"));
  if (pass.last_enthalpy) {
    (*pass.last_enthalpy)
        ->copy_from(next.enthalpy, pass.stalls + 1 < most_stalls ? work_.melt : work_.layout);
  }
  WallFlows flows = scalar_.update(change, *pass.solved, next.enthalpy);
  for (double& flow : flows) flow *= material_.heat_capacity * work_.cells.mean_volume;
  return flows;
}

std::span<const double> Energy::find_part_flows(const HeatPass& pass) {
  if (part_flows_.empty()) return {};
  std::ranges::fill(part_flows_, 0.0);
  walls_.add_patch_flows(*pass.solved, part_flows_);
  conduction_.add_gap_flows(scalar_.variable_diffusion(), *pass.solved,
                            std::span(part_flows_).subspan(patches_));
  for (double& flow : part_flows_) flow *= material_.heat_capacity * work_.cells.mean_volume;
  sum_over_ranks(work_.grid.comm(), part_flows_);
  return part_flows_;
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
  for (const Row row : work_.regions.metal()) {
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

bool Energy::is_settled(const Step& step, const State& state, HeatPass& pass) const {
  const Field& solved = *pass.solved;
  const Field& temperature = state.temperature;
  const auto timer = work_.time("energy");
  const auto metal = compare_on(work_.regions.metal(), solved.data(), temperature.data());
  const auto mould = compare_on(work_.regions.moulds(), solved.data(), temperature.data());
  std::array found = {metal[0],
                      metal[1],
                      metal[2],
                      std::max(mould[0], walls_.mismatch(step, state)),
                      std::max(metal[1], mould[1]),
                      std::max(metal[2], mould[2])};
  max_over_ranks(work_.grid.comm(), found);
  if (pass.number >= first_judged_pass && found[0] > pass.least_mismatch) ++pass.stalls;
  pass.least_mismatch = std::min(pass.least_mismatch, found[0]);
  return !(found[0] > allowed_mismatch(step, found[1] + found[2]) ||
           found[3] > allowed_mismatch(step, found[4] + found[5]));
}

void Energy::relinearise_halfway(const States& states, HeatPass& pass) {
  Field& enthalpy = states.next.enthalpy;
  for (Index n = 0; n < work_.layout.padded_cells(); ++n)
    enthalpy[n] = (enthalpy[n] + (**pass.last_enthalpy)[n]) / 2;
  phase_change_.equilibrate(states, pass);
}

bool Energy::needs_another(const Step& step, const States& states, HeatPass& pass) {
  const Field& temperature = states.next.temperature;
  if (most_passes_ == 1 || is_settled(step, states.next, pass)) return false;
  if (pass.number == most_passes_) {
    const Loan mismatch = work_.fields.borrow("mismatch");
    for (Index n = 0; n < work_.layout.padded_cells(); ++n)
      (*mismatch)[n] = (*pass.solved)[n] - temperature[n];
    throw StepFailure("energy", "the front crosses too many cells in the step",
                      position_of_largest(work_.grid, *mismatch));
  }
  const bool damped = pass.stalls >= most_stalls;
  if (pass.number <= pruned_passes && !damped && prunes_)
    phase_change_.prune_plateau(states, walls_.terms(), pass);
  if (damped) relinearise_halfway(states, pass);
  ++pass.number;
  return true;
}

}  // namespace ingot
