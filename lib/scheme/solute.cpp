#include "scheme/solute.hpp"

#include "assembly/convection.hpp"
#include "assembly/storage.hpp"
#include "grid/simd.hpp"

namespace ingot {

Solute::Solute(Workspace& work, const Alloy& alloy)
    : work_(work),
      nominal_(alloy.concentration),
      diffusivity_(alloy.liquid_diffusivity),
      solver_(work.solvers, "solute", false) {
  if (diffusivity_ > 0) diffusion_ = std::make_unique<Stencil>(work.layout, Stencil::symmetric);
}

void Solute::assemble_liquid_diffusion(const State& old) {
  const auto diffusivity = [this](double fraction) { return diffusivity_ * fraction; };
  work_.assemble_variable_diffusion(old.liquid_fraction, diffusivity, *diffusion_);
}

/// 1/A_g: the solute that moves with C_l, for each unit of it. That is k + (1 - k) g in mush and
/// C/C_e on and under the eutectic.
void Solute::find_storage(Rows rows, const State& old, Field& storage) {
  const double* mixture = old.concentration.data();
  const double* liquid = old.liquid_concentration.data();
  const double traps = old.trapped.empty() ? 0 : 1;
  const double* trapped = old.trapped.empty() ? mixture : old.trapped.data();
  double* result = storage.data();
  for (const Row row : rows) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      result[n] = greater((mixture[n] - traps * trapped[n]) / greater(liquid[n], 1e-300), 1e-9);
    }
  }
}

void Solute::find_inflow(Rows rows, const Field& liquid_concentration) {
  net_inflow(work_.layout, rows, diffusion_.get(), work_.flux, liquid_concentration, nominal_,
             work_.rhs);
  if (work_.correction) work_.correction->add_to(rows, work_.rhs);
}

void Solute::solve(const State& old, StepSize step, const Field* last_change, Field& increment,
                   Field& solved) {
  const Layout& layout = work_.layout;
  Field& storage = solved;  // until it has served; it is then still in cache
  if (work_.correction) {
    find_storage(layout.rows(), old, storage);
    work_.correction->compute(work_.cells, work_.flux, old.liquid_concentration);
    work_.correction->keep_bounded(work_.cells, old.liquid_concentration, storage, step.dt,
                                   last_change);
  }
  layout.for_each_tile([&](Rows rows) {
    find_storage(rows, old, storage);
    assemble_transport(layout, rows, diffusion_.get(), work_.flux, work_.matrix);
    add_capacity(rows, work_.cells, storage, step.dt, work_.matrix);
    find_inflow(rows, old.liquid_concentration);
  });
  solver_.solve(work_.matrix, work_.rhs, increment,
                {.guess_scale = step.growth,
                 .noise = 1e-15 * nominal_ / step.dt,
                 .traits = {.diffusion_number = work_.diffusion_number(diffusivity_, step.dt)}});
  add_fields(layout, old.liquid_concentration, increment, solved);
}

void Solute::transport(const State& old, StepSize step, Field& increment, State& next) {
  const Layout& layout = work_.layout;
  if (diffusion_) assemble_liquid_diffusion(old);
  Field& solved = work_.scratch[0];
  solve(old, step, step.growth > 0 ? &increment : nullptr, increment, solved);
  if (work_.correction && work_.correction->overshot(solved)) {
    solve(old, {step.dt, 1}, nullptr, increment, solved);
  }
  layout.for_each_tile([&](Rows rows) {
    find_inflow(rows, solved);
    accumulate(rows, work_.cells, old.concentration, work_.rhs, step.dt, next.concentration);
  });
}

}  // namespace ingot
