#include "scheme/transported_scalar.hpp"

#include "assembly/convection.hpp"
#include "assembly/storage.hpp"
#include "grid/simd.hpp"

namespace ingot {

TransportedScalar::TransportedScalar(Workspace& work, const Settings& settings,
                                     std::span<const WallFace> walls)
    : work_(work),
      settings_(settings),
      layout_(settings.in_solid ? work.layout : work.melt),
      flux_(&work.flux),
      narrowest_cell_(settings.in_solid ? work.grid.domain().narrowest_cell()
                                        : work.narrowest_cell()),
      walls_(walls),
      solver_(settings.in_solid ? work.solvers : work.melt_solvers(), settings.name,
              settings.evolving) {
  if (work.feeding) store_.emplace(*work.feeding, work.regions, work.cells, layout_);
}

void TransportedScalar::probe_constant_diffusion(double diffusivity) {
  diffusion_ = DiffusionRows::distinct_of(
      layout_, probe_diffusion(work_.grid, work_.cells, diffusivity, all_insulated));
}

void TransportedScalar::prepare_variable_diffusion() {
  variable_diffusion_ = Stencil(layout_, Stencil::symmetric);
  diffusion_ = DiffusionRows::view_of(work_.layout, variable_diffusion_);
}

void TransportedScalar::set_diffusivity(const FaceField& on_faces) {
  same_couplings_ = false;
  assemble_diffusion(layout_, work_.cells, on_faces, variable_diffusion_);
}

void TransportedScalar::find_inflow(Rows rows, const Field& value, Field& inflow) {
  net_inflow(layout_, rows, diffusion(), *flux_, value, settings_.scales.datum, inflow);
  if (work_.correction) work_.correction->add_to(rows, inflow);
}

void TransportedScalar::add_storage(Rows rows, const Change& change, const Linearisation& about,
                                    Stencil& matrix, Field& imbalance) const {
  const double dt = change.step.implicit_dt();
  if (store_) return store_->add_rows(rows, change.old, dt, matrix, imbalance);
  add_capacity(rows, work_.cells, about.capacity, about.most_capacity, dt, matrix);
  const double rate = 1 / dt;
  const double carried = 1 - change.step.implicit_share();
  const double* content = about.content.data();
  const double* old = change.old.data();
  const double* predicted = change.predicted.data();
  double* rhs = imbalance.data();
  for (const Row row : rows) {
    const auto volume = work_.cells.volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      rhs[n] -= rate * volume[n] * (content[n] - old[n] - carried * (predicted[n] - old[n]));
    }
  }
}

MatrixTraits TransportedScalar::traits_for(double dt) {
  const double pull = work_.feeding ? work_.feeding->pull().speed() : 0;
  return {.diffusion_number =
              settings_.scales.largest_diffusivity * dt / (narrowest_cell_ * narrowest_cell_),
          .same_couplings = std::exchange(same_couplings_, true) && pull == 0,
          .bodies = settings_.bodies,
          .pulled_cells = pull * dt / narrowest_cell_};
}

// Solves (content + capacity increment - start) / dt = inflow(value + increment), with the start
// and the dt of the Step's formula.
void TransportedScalar::solve(const Change& change, const Linearisation& about, Field& solved) {
  const Layout& layout = layout_;
  const Loan matrix = work_.matrices.borrow(settings_.name);
  const Loan imbalance = work_.fields.borrow("imbalance");
  const double rate = 1 / change.step.implicit_dt();
  double* rhs = imbalance->data();
  const MatrixTraits traits = traits_for(change.step.implicit_dt());
  const Rows part = settings_.in_solid || traits.pulled_cells > 0 ? layout.rows()
                                                                  : work_.rows_for(solver_, traits);
  if (store_) {
    store_->linearise({settings_.scales.content_datum, settings_.scales.datum, settings_.in_solid},
                      about.content, about.value, about.capacity, about.most_capacity);
  }
  matrix->set_symmetry(Stencil::general);
  layout.for_each_tile(part, [&](Rows rows) {
    assemble_transport(layout, rows, diffusion(), *flux_, *matrix);
    find_inflow(rows, about.value, *imbalance);
    add_storage(rows, change, about, *matrix, *imbalance);
  });
  if (store_) store_->add_openings(about.value, *matrix, *imbalance);
  for (const WallFace& face : walls_) {
    matrix->centre()[face.cell] += face.conductance;
    rhs[face.cell] += face.inflow(about.value);
  }
  solver_.solve(*matrix, *imbalance, solved,
                {.noise = settings_.scales.rounding * rate,
                 .long_step = change.step.second_order,
                 .traits = traits,
                 .part = part});
  if (store_) store_->follow(solved);
  add_field(layout, about.value, solved);
}

void TransportedScalar::solve_first(const Change& change, const Linearisation& about,
                                    const Bounds& bounds, Field& solved) {
  same_couplings_ = false;
  if (!work_.correction) return solve(change, about, solved);
  const auto solve_bounded = [&](bool trusting) {
    work_.correction->keep_bounded(work_.cells, bounds.value, bounds.least_capacity,
                                   change.step.implicit_dt(),
                                   {change.old, change.predicted, trusting}, bounds.centre);
    solve(change, about, solved);
  };
  solve_bounded(change.step.growth > 0);
  if (work_.correction->overshot(solved)) solve_bounded(false);
}

WallFlows TransportedScalar::update(const Change& change, const Field& solved, Field& content) {
  const Loan inflow = work_.fields.borrow("inflow");
  find_inflow(layout_.rows(), solved, *inflow);
  WallFlows flows{};
  for (const WallFace& face : walls_) {
    (*inflow)[face.cell] += face.inflow(solved);
    flows[face.wall] += face.inflow(solved);
  }
  if (store_) {
    carried_in_ = store_->update(change.old, solved, change.step.dt, *inflow, content);
    return flows;
  }
  const auto add = settings_.in_solid         ? &TransportedScalar::add_inflow<false, false>
                   : change.weight != nullptr ? &TransportedScalar::add_inflow<true, true>
                                              : &TransportedScalar::add_inflow<true, false>;
  (this->*add)(change, *inflow, content);
  return flows;
}

template <bool Judged, bool Weighted>
void TransportedScalar::add_inflow(const Change& change, const Field& inflow, Field& content) {
  const double dt = change.step.implicit_dt();
  const double carried = 1 - change.step.implicit_share();
  const double* gain = inflow.data();
  const double* old = change.old.data();
  const double* predicted = change.predicted.data();
  const double* weight = Weighted ? change.weight->data() : nullptr;
  double* result = content.data();
  double squares = 0;
  for (const Row row : layout_.rows()) {
    const auto volume = work_.cells.volume.along(row);
    const auto inverse_volume = work_.cells.inverse_volume.along(row);
#pragma omp simd reduction(+ : squares)
    for (Index n = row.start; n < row.end(); ++n) {
      const double expected = predicted[n] - old[n];
      const double found = carried * expected + dt * inverse_volume[n] * gain[n];
      const double error = (Weighted ? weight[n] : 1) * (found - expected);
      if constexpr (Judged) squares += volume[n] * error * error;
      result[n] = old[n] + found;
    }
  }
  squared_error_ = squares;
}

}  // namespace ingot
