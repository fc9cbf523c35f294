#include "scheme/solute.hpp"

namespace ingot {
namespace {

/// Of a concentration, relative to the nominal one.
constexpr double concentration_rounding = 1e-15;

}  // namespace

Solute::Solute(Workspace& work, const Model& model)
    : work_(work),
      material_(model.material),
      closure_(*model.closure),
      scalar_(work, {.name = "solute", .scales = {}, .in_solid = false, .evolving = false}) {
  if (material_.solute_diffusivity > 0) scalar_.prepare_variable_diffusion();
}

void Solute::set_diffusivity(double diffusivity, const Field& liquid_fraction) {
  const Loan in_cells = work_.fields.borrow("diffusivity");
  const Loan on_faces = work_.faces.borrow("diffusivity");
  for (const auto [first, end] : work_.melt.spans()) {
    for (Index n = first; n < end; ++n) (*in_cells)[n] = diffusivity * liquid_fraction[n];
  }
  harmonic_face_mean(work_.melt, work_.cells, *in_cells, *on_faces);
  scalar_.set_diffusivity(*on_faces);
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
  const TransportedScalar::Change change = {step, old.mixture(solute), next.mixture(solute)};
  scalar_.solve_first(change, {lagged.liquid(solute), lagged.mixture(solute), *capacity},
                      lagged.liquid(solute), *capacity, *solved);
  scalar_.update(change, *solved, next.mixture(solute));
  carried_in_[solute] = scalar_.carried_in();
  return scalar_.squared_error();
}

Composition Solute::transport(const Step& step, const States& states) {
  Composition squared_errors{};
  if (!material_.has_solute() || (!step.flows && material_.solute_diffusivity == 0)) {
    for (std::size_t solute = 0; solute < states.old.solutes(); ++solute)
      states.next.mixture(solute).copy_from(states.old.mixture(solute), work_.melt);
    return squared_errors;
  }
  const auto timer = work_.time("solute");
  double assembled = -1;
  for (std::size_t solute = 0; solute < states.old.solutes(); ++solute) {
    const double diffusivity = material_.solutes[solute].liquid_diffusivity;
    if (material_.solute_diffusivity > 0 && std::exchange(assembled, diffusivity) != diffusivity)
      set_diffusivity(diffusivity, states.lagged.liquid_fraction);
    squared_errors[solute] = transport_one(solute, step, states);
  }
  return squared_errors;
}

}  // namespace ingot
