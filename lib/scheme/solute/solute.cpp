#include "scheme/solute/solute.hpp"

#include "assembly/storage.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// Of a concentration, relative to the nominal one.
constexpr double concentration_rounding = 1e-15;

/// A cell with more solid than this takes its correction fluxes from the prediction alone.
constexpr double first_solid = 1e-3;

// Correction fluxes are explicit, and a cell that is mostly void holds too little to bear them.
// They fade out between these masses.
constexpr double corrected_mass = 0.5;
constexpr double upwind_mass = 0.2;

// Among eddies, what lasts is what the mush freezes in. So a cell's error then counts by its solid:
// in full once a quarter is solid, and hardly at all in open melt.
constexpr double error_weight_of_melt = 0.02;
constexpr double error_weight_per_solid = 4;

}  // namespace

Solute::Solute(Workspace& work, const Model& model)
    : work_(work),
      material_(model.material),
      closure_(*model.closure),
      widens_range_(model.numerics.scheme.capacity == Variant::Capacity::equilibrium),
      scalar_(work, {.name = "solute", .scales = {}, .in_solid = false, .evolving = false}) {
  if (diffuses()) scalar_.prepare_variable_diffusion();
  if (model.pull > 0) meniscus_.emplace(work);
  scalar_.carry_by(flux());
  if (model.limits_channels()) ripples_.emplace(work, model, flux());
}

void Solute::carry_grains(const Sieve& sieve) {
  scalar_.add_inflow(slurry_.emplace(work_.melt, material_, sieve).held_back());
}

void Solute::set_diffusivity(double diffusivity, const Field& liquid_fraction) {
  const Loan in_cells = work_.fields.borrow("diffusivity");
  for (const auto [first, end] : work_.melt.spans()) {
    for (Index n = first; n < end; ++n) (*in_cells)[n] = diffusivity * liquid_fraction[n];
    for (Index n = first; work_.eddies && n < end; ++n)
      (*in_cells)[n] += work_.eddies->diffusivity(n);
  }
  couple_in_series(work_.melt, work_.cells, *in_cells, scalar_.couplings_to_change());
}

// In mush the liquid follows the temperature and cannot carry waves, so the prediction is safe
// there. It is needed too: a front cell always grows richer, and old values would wash it out.
void Solute::find_correction(std::size_t solute, const States& states) {
  const auto& [old, lagged, next] = states;
  const Loan values = work_.fields.borrow("concentration to reconstruct");
  const double lead = work_.correction_lead;
  const double* before = old.liquid(solute).data();
  const double* predicted = lagged.liquid(solute).data();
  const double* old_fraction = old.liquid_fraction.data();
  const double* fraction = lagged.liquid_fraction.data();
  double* value = values->data();
  for (const Span span : work_.melt.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) {
      const double solid = 1 - lesser(old_fraction[n], fraction[n]);
      const double share = lesser(lead + solid * (1 / first_solid), 1.0);
      value[n] = before[n] + share * (predicted[n] - before[n]);
    }
  }
  work_.correction->compute(work_.cells, flux(), *values);
  if (slurry_) Slurry::keep_upwind(work_.melt, states, work_.flux, work_.correction->fluxes());
  if (!ripples_) return;
  blend_fields(work_.melt, old.mixture(solute), lagged.mixture(solute), lead, *values);
  work_.melt_grid.halo().exchange(*values);
  ripples_->add(solute, *values, lagged.liquid(solute), porosity(lagged));
}

void Solute::fade_correction_in_voids(const Field& mass) {
  const double* held = mass.data();
  for (int axis = 0; axis < work_.melt.dim(); ++axis) {
    const Index back = work_.melt.stride(axis);
    double* correction = work_.correction->fluxes()[axis].data();
    for (const Row row : work_.melt.face_rows(axis)) {
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double share =
            (lesser(held[n - back], held[n]) - upwind_mass) * (1 / (corrected_mass - upwind_mass));
        correction[n] *= greater(lesser(share, 1.0), 0.0);
      }
    }
  }
}

void Solute::weigh_errors(double eddies, const Field& liquid_fraction, Field& weight) const {
  const double of_melt = std::lerp(1.0, error_weight_of_melt, eddies);
  const double* fraction = liquid_fraction.data();
  double* result = weight.data();
  for (const Span span : work_.melt.spans()) {
    INGOT_SIMD
    for (Index n = span.first; n < span.end; ++n) {
      result[n] = lesser(of_melt + error_weight_per_solid * (1 - fraction[n]), 1.0);
    }
  }
}

double Solute::transport_one(std::size_t solute, const Step& step, const States& states) {
  const auto& [old, lagged, next] = states;
  const SoluteData& data = material_.solutes[solute];
  scalar_.set_scales({.datum = data.concentration,
                      .content_datum = data.concentration,
                      .rounding = concentration_rounding * data.concentration,
                      .largest_diffusivity = data.liquid_diffusivity});
  const Loan capacity = work_.fields.borrow("solute capacity");
  const Loan solved = work_.fields.borrow("solved liquid concentration");
  const ConstCells cells = lagged.cells();
  for (const Row row : work_.melt.rows())
    closure_.solute_capacity(cells, solute, capacity->data(), {row.start, row.end()});
  if (slurry_) Slurry::widen(work_.melt.rows(), old.looseness, *capacity);
  const Field& mobile =
      slurry_ ? slurry_->find(work_.melt_grid, states, solute) : lagged.liquid(solute);
  if (work_.correction) find_correction(solute, states);
  if (work_.correction && material_.packing > 1) fade_correction_in_voids(old.mass);
  // The melt ahead of a front lies at the very end of the liquid's range. Held to that range it
  // could give up nothing, which would turn every face of the front back to upwind.
  const auto centre =
      step.has_solid && widens_range_ ? std::optional(data.concentration) : std::nullopt;
  TransportedScalar::Change change = {step, old.mixture(solute), next.mixture(solute)};
  scalar_.solve_first(change, {mobile, lagged.mixture(solute), *capacity},
                      {mobile, *capacity, centre}, *solved);
  const Loan weight = work_.fields.borrow("weight of errors");
  if (step.eddies > 0) {
    weigh_errors(step.eddies, porosity(old), *weight);
    change.weight = &*weight;
  }
  scalar_.update(change, *solved, next.mixture(solute));
  carried_in_[solute] = scalar_.store().carried_in();
  return scalar_.store().squared_error();
}

Composition Solute::transport(const Step& step, const States& states) {
  Composition squared_errors{};
  if (!material_.has_solute() || (!step.flows && material_.solute_diffusivity == 0)) {
    for (std::size_t solute = 0; solute < states.old.solutes(); ++solute)
      states.next.mixture(solute).copy_from(states.old.mixture(solute), work_.melt);
    return squared_errors;
  }
  const auto timer = work_.time("solute");
  if (slurry_) slurry_->follow(work_.melt, states.lagged);
  if (ripples_) ripples_->find_sweep(porosity(states.lagged), step.dt);
  if (meniscus_) meniscus_->follow(states.lagged.liquid_fraction);
  double assembled = -1;
  for (std::size_t solute = 0; solute < states.old.solutes(); ++solute) {
    const double diffusivity = material_.solutes[solute].liquid_diffusivity;
    if (diffuses() && std::exchange(assembled, diffusivity) != diffusivity)
      set_diffusivity(diffusivity, states.lagged.liquid_fraction);
    squared_errors[solute] = transport_one(solute, step, states);
  }
  return squared_errors;
}

}  // namespace ingot
