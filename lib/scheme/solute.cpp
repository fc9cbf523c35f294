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
      scalar_(work, {.name = "solute",
                     .datum = material_.nominal_concentration,
                     .rounding = concentration_rounding * material_.nominal_concentration,
                     .largest_diffusivity = material_.solute_diffusivity,
                     .in_solid = false,
                     .evolving = false}) {
  if (material_.solute_diffusivity > 0) scalar_.prepare_variable_diffusion();
}

double Solute::transport(const Step& step, const States& states) {
  const auto& [old, lagged, next] = states;
  const double diffusivity = material_.solute_diffusivity;
  if (!material_.has_solute() || (!step.flows && diffusivity == 0)) {
    next.concentration.copy_from(old.concentration, work_.melt);
    return 0;
  }
  const auto timer = work_.time("solute");
  if (diffusivity > 0) {
    const Loan in_cells = work_.fields.borrow("diffusivity");
    const Loan on_faces = work_.faces.borrow("diffusivity");
    for (const auto [first, end] : work_.melt.spans()) {
      for (Index n = first; n < end; ++n) (*in_cells)[n] = diffusivity * lagged.liquid_fraction[n];
    }
    harmonic_face_mean(work_.melt, work_.cells, *in_cells, *on_faces);
    scalar_.set_diffusivity(*on_faces);
  }
  const Loan capacity = work_.fields.borrow("solute capacity");
  const Loan solved = work_.fields.borrow("solved liquid concentration");
  const ConstCells cells = lagged.cells();
  for (const Row row : work_.melt.rows())
    closure_.solute_capacity(cells, 0, capacity->data(), {row.start, row.end()});
  const TransportedScalar::Change change = {step, old.concentration, next.concentration};
  scalar_.solve_first(change, {lagged.liquid_concentration, lagged.concentration, *capacity},
                      lagged.liquid_concentration, *capacity, *solved);
  scalar_.update(change, *solved, next.concentration);
  return scalar_.squared_error();
}

}  // namespace ingot
