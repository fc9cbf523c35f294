#include "scheme/transported_scalar.hpp"

#include "assembly/convection.hpp"
#include "assembly/storage.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// A cell with this much capacity is on a plateau, so its last change is no guess for the next.
constexpr double isothermal_capacity = plateau_capacity / 10;

}  // namespace

TransportedScalar::TransportedScalar(Workspace& work, const Settings& settings,
                                     std::span<const WallFace> walls)
    : work_(work),
      settings_(settings),
      walls_(walls),
      solver_(work.solvers, settings.name, settings.evolving) {
  if (settings.largest_diffusivity > 0) diffusion_.emplace(work.layout, Stencil::symmetric);
}

void TransportedScalar::probe_constant_diffusion(double diffusivity) {
  diffusion_ = probe_diffusion(work_.grid, work_.cells, diffusivity, all_insulated);
}

void TransportedScalar::assemble_diffusion_from(const Field& diffusivity) {
  const Loan on_faces = work_.faces.borrow("diffusivity");
  harmonic_face_mean(work_.layout, work_.cells, diffusivity, *on_faces);
  assemble_diffusion(work_.layout, work_.cells, *on_faces, *diffusion_);
}

void TransportedScalar::find_inflow(Rows rows, const Field& value, Field& inflow) {
  net_inflow(work_.layout, rows, diffusion(), work_.flux, value, settings_.datum, inflow);
  if (work_.correction) work_.correction->add_to(rows, inflow);
}

// Solves (content + capacity increment - old content) / dt = inflow(value + increment).
void TransportedScalar::solve(const Linearisation& about, const Field& old_content, StepSize step,
                              Field& increment, Field& solved) {
  const Layout& layout = work_.layout;
  const Loan matrix = work_.matrices.borrow(settings_.name);
  const Loan imbalance = work_.fields.borrow("imbalance");
  const double rate = 1 / step.dt;
  const double* content = about.content.data();
  const double* content_before = old_content.data();
  const double* capacity = about.capacity.data();
  double* rhs = imbalance->data();
  double* guess = increment.data();
  layout.for_each_tile([&](Rows rows) {
    assemble_transport(layout, rows, diffusion(), work_.flux, *matrix);
    add_capacity(rows, work_.cells, about.capacity, step.dt, *matrix);
    find_inflow(rows, about.value, *imbalance);
    for (const Row row : rows) {
      const auto volume = work_.cells.volume.along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        rhs[n] -= rate * volume[n] * (content[n] - content_before[n]);
        guess[n] = capacity[n] < isothermal_capacity ? guess[n] : 0;
      }
    }
  });
  for (const WallFace& face : walls_) {
    matrix->centre()[face.cell] += face.conductance;
    rhs[face.cell] += face.inflow(about.value);
  }
  solver_.solve(*matrix, *imbalance, increment,
                {.guess_scale = step.growth,
                 .noise = settings_.rounding * rate,
                 .traits = {.diffusion_number =
                                work_.diffusion_number(settings_.largest_diffusivity, step.dt)}});
  add_fields(layout, about.value, increment, solved);
}

void TransportedScalar::solve_first(const Linearisation& about, const Field& old_content,
                                    const Field& old_value, const Field& least_capacity,
                                    StepSize step, Field& increment, Field& solved) {
  if (!work_.correction) return solve(about, old_content, step, increment, solved);
  const auto correct_fluxes = [&](const Field* last_change) {
    work_.correction->compute(work_.cells, work_.flux, old_value);
    work_.correction->keep_bounded(work_.cells, old_value, least_capacity, step.dt, last_change);
  };
  correct_fluxes(step.growth > 0 ? &increment : nullptr);
  solve(about, old_content, step, increment, solved);
  if (!work_.correction->overshot(solved)) return;
  correct_fluxes(nullptr);
  solve(about, old_content, {step.dt, 1}, increment, solved);
}

WallFlows TransportedScalar::update(const Field& old_content, const Field& solved, double dt,
                                    Field& content) {
  const Loan inflow = work_.fields.borrow("inflow");
  work_.layout.for_each_tile([&](Rows rows) {
    find_inflow(rows, solved, *inflow);
    accumulate(rows, work_.cells, old_content, *inflow, dt, content);
  });
  WallFlows flows{};
  for (const WallFace& face : walls_) {
    const double gain = face.inflow(solved);
    content[face.cell] += dt * face.inverse_volume * gain;
    flows[face.wall] += gain;
  }
  return flows;
}

}  // namespace ingot
