#include "scheme/solute.hpp"

namespace ingot {
namespace {

/// Of a concentration, relative to the nominal one.
constexpr double rounding = 1e-15;

}  // namespace

Solute::Solute(Workspace& work, const Model& model)
    : work_(work),
      material_(model.material),
      closure_(*model.closure),
      scalar_(work, {.name = "solute",
                     .datum = material_.nominal_concentration,
                     .rounding = rounding * material_.nominal_concentration,
                     .largest_diffusivity = material_.solute_diffusivity,
                     .evolving = false}) {}

void Solute::transport(const State& old, StepSize step, bool flows, Field& increment, State& next) {
  const double diffusivity = material_.solute_diffusivity;
  if (!material_.has_solute() || (!flows && diffusivity == 0)) {
    return next.concentration.copy_from(old.concentration);
  }
  const auto timer = work_.time("solute");
  if (diffusivity > 0) {
    scalar_.assemble_variable_diffusion(old.liquid_fraction,
                                        [=](double fraction) { return diffusivity * fraction; });
  }
  const Loan capacity = work_.fields.borrow("solute capacity");
  const Loan solved = work_.fields.borrow("solved liquid concentration");
  const ConstCells cells = old.cells();
  for (const Row row : work_.layout.rows())
    closure_.solute_capacity(cells, 0, capacity->data(), {row.start, row.end()});
  scalar_.solve_first({old.liquid_concentration, old.concentration, *capacity}, old.concentration,
                      old.liquid_concentration, *capacity, step, increment, *solved);
  scalar_.update(old.concentration, *solved, step.dt, next.concentration);
}

}  // namespace ingot
