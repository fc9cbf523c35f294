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
                     .evolving = false}) {}

double Solute::transport(const Step& step, const States& states) {
  const auto& [old, lagged, next] = states;
  const double diffusivity = material_.solute_diffusivity;
  if (!material_.has_solute() || (!step.flows && diffusivity == 0)) {
    next.concentration.copy_from(old.concentration);
    return 0;
  }
  const auto timer = work_.time("solute");
  if (diffusivity > 0) {
    scalar_.assemble_variable_diffusion(lagged.liquid_fraction,
                                        [=](double fraction) { return diffusivity * fraction; });
  }
  const Loan capacity = work_.fields.borrow("solute capacity");
  const Loan solved = work_.fields.borrow("solved liquid concentration");
  const ConstCells cells = lagged.cells();
  for (const Row row : work_.layout.rows())
    closure_.solute_capacity(cells, 0, capacity->data(), {row.start, row.end()});
  const TransportedScalar::Change change = {step, old.concentration, next.concentration};
  scalar_.solve_first(change, {lagged.liquid_concentration, lagged.concentration, *capacity},
                      lagged.liquid_concentration, *capacity, *solved);
  return scalar_.update(change, *solved, next.concentration).squared_error;
}

}  // namespace ingot
