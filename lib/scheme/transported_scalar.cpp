#include "scheme/transported_scalar.hpp"

#include "assembly/convection.hpp"
#include "assembly/storage.hpp"

namespace ingot {

TransportedScalar::TransportedScalar(Workspace& work, const Settings& settings,
                                     std::span<const WallFace> walls)
    : work_(work),
      settings_(settings),
      layout_(settings.in_solid ? work.layout : work.melt),
      flux_(&work.flux),
      narrowest_cell_(settings.in_solid ? work.grid.domain().narrowest_cell()
                                        : work.narrowest_cell()),
      store_(work, layout_, settings.in_solid),
      walls_(walls),
      solver_(settings.in_solid ? work.solvers : work.melt_solvers(), settings.name,
              settings.evolving) {
  set_scales(settings.scales);
  if (settings.stiff != nullptr) stiff_system_.emplace(work, settings);
}

void TransportedScalar::probe_constant_diffusion(double diffusivity) {
  diffusion_ = DiffusionRows::distinct_of(
      layout_, probe_diffusion(work_.grid, work_.cells, diffusivity, all_insulated));
}

void TransportedScalar::prepare_variable_diffusion() {
  variable_diffusion_ = Stencil(layout_, Stencil::symmetric);
  diffusion_ = DiffusionRows::view_of(work_.layout, variable_diffusion_);
}

void TransportedScalar::add_known_inflows(Rows rows, Field& inflow) const {
  for (const Field* known : known_inflows_) {
    for (const Row& row : rows) {
      for (Index n = row.start; n < row.end(); ++n) inflow[n] += (*known)[n];
    }
  }
}

void TransportedScalar::find_inflow(Rows rows, const Field& value, Field& inflow) {
  net_inflow(layout_, rows, diffusion(), *flux_, value, settings_.scales.datum, inflow);
  if (work_.correction) work_.correction->add_to(rows, inflow);
  add_known_inflows(rows, inflow);
}

MatrixTraits TransportedScalar::traits_for(double dt) {
  const double pull = work_.feeding ? work_.feeding->pull().speed() : 0;
  return {.diffusion_number =
              settings_.scales.largest_diffusivity * dt / (narrowest_cell_ * narrowest_cell_),
          .same_couplings = std::exchange(same_couplings_, true) && pull == 0,
          .bodies = damping_ ? &settings_.stiff->bodies() : settings_.bodies,
          .pulled_cells = pull * dt / narrowest_cell_};
}

void TransportedScalar::sweep_others(const Change& change, const Linearisation& about,
                                     double damping, Field& inflow, Field& increment) {
  const Rows rows = settings_.stiff->others();
  diffusive_inflow(layout_, rows, *diffusion(), about.value, inflow);
  add_known_inflows(rows, inflow);
  for (const WallFace& face : walls_) inflow[face.cell] += face.inflow(about.value);
  store_.relax(rows, change, about, damping, inflow, increment);
  work_.grid.halo().exchange(increment);
}

// Solves (content + capacity increment - start) / dt = inflow(value + increment), with the start
// and the dt of the Step's formula.
void TransportedScalar::solve(const Change& change, const Linearisation& about, Field& solved) {
  const Layout& layout = damping_ ? settings_.stiff->grid().layout() : layout_;
  const Loan matrix = work_.matrices.borrow(settings_.name);
  const Loan imbalance = work_.fields.borrow("imbalance");
  const double rate = 1 / change.step.implicit_dt();
  double* rhs = imbalance->data();
  const MatrixTraits traits = traits_for(change.step.implicit_dt());
  const Rows part = settings_.in_solid || traits.pulled_cells > 0 ? layout.rows()
                                                                  : work_.rows_for(solver_, traits);
  store_.linearise(layout.rows(), about);
  matrix->set_symmetry(Stencil::general);
  layout.for_each_tile(part, [&](Rows rows) {
    if (!variable_diffusion_.centre_field().empty())
      balance_couplings(layout.dim(), rows, variable_diffusion_);
    assemble_transport(layout, rows, diffusion(), *flux_, *matrix);
    find_inflow(rows, about.value, *imbalance);
    store_.add_rows(rows, change, about, *matrix, *imbalance);
  });
  store_.add_openings(about.value, *matrix, *imbalance);
  for (const WallFace& face : walls_) {
    matrix->centre()[face.cell] += face.conductance;
    rhs[face.cell] += face.inflow(about.value);
  }
  if (damping_) {
    settings_.stiff->cut_loose(*matrix, *imbalance);
    solved.fill(0);
  }
  (damping_ && stiff_system_ ? stiff_system_->solver : solver_)
      .solve(*matrix, *imbalance, solved,
             {.noise = settings_.scales.rounding * rate,
              .long_step = change.step.second_order,
              .traits = traits,
              .part = part});
  if (damping_ && *damping_ > 0) sweep_others(change, about, *damping_, *imbalance, solved);
  store_.follow(solved);
  add_field(layout_, about.value, solved);
}

void TransportedScalar::solve_first(const Change& change, const Linearisation& about,
                                    const Bounds& bounds, Field& solved) {
  same_couplings_ = false;
  if (stiff_system_) damping_ = settings_.stiff->damping(change.step.implicit_dt(), walls_);
  if (!work_.correction) return solve(change, about, solved);
  const auto solve_bounded = [&](bool trusting) {
    work_.correction->keep_bounded(
        work_.cells, bounds.value, store_.by_volume(bounds.least_capacity),
        change.step.implicit_dt(), {change.old, change.predicted, trusting}, bounds.centre);
    solve(change, about, solved);
  };
  solve_bounded(change.step.growth > 0);
  if (work_.correction->overshot(solved)) solve_bounded(false);
}

WallFlows TransportedScalar::update(const Change& change, const Field& solved, Field& content) {
  const Loan inflow = work_.fields.borrow("inflow");
  find_inflow(work_.melt.rows(), solved, *inflow);
  if (settings_.in_solid) {
    diffusive_inflow(layout_, work_.dry_rows, *diffusion(), solved, *inflow);
    add_known_inflows(work_.dry_rows, *inflow);
  }
  WallFlows flows{};
  for (const WallFace& face : walls_) {
    (*inflow)[face.cell] += face.inflow(solved);
    flows[face.wall] += face.inflow(solved);
  }
  store_.update(change, solved, *inflow, content);
  return flows;
}

SolverCounts TransportedScalar::counts() const {
  return stiff_system_ ? solver_.counts() + stiff_system_->solver.counts() : solver_.counts();
}

}  // namespace ingot
