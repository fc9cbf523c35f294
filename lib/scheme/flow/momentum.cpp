#include "scheme/flow/momentum.hpp"

#include <cmath>
#include <numbers>

#include "assembly/convection.hpp"
#include "assembly/storage.hpp"
#include "scheme/flow/momentum_terms.hpp"

namespace ingot {
namespace {

/// m/s. A change in velocity this small is rounding in the balance of buoyancy and pressure.
constexpr double velocity_noise = 1e-17;

/// The squared wavenumber of the smoothest flow that sticks to the no-slip walls.
double between_walls(const Domain& casting, const Walls& walls) {
  double sum = 0;
  for (int wall = 0; wall < 2 * casting.dim; wall += 2) {
    const double half_waves = (walls[wall].no_slip ? 0.5 : 0) + (walls[wall + 1].no_slip ? 0.5 : 0);
    if (casting.cells(wall / 2) > 1)
      sum += std::pow(half_waves * std::numbers::pi / casting.length(wall / 2), 2);
  }
  return sum;
}

}  // namespace

Momentum::Momentum(Workspace& work, const Model& model, Buoyancy& buoyancy, Viscosity& viscosity)
    : work_(work),
      material_(model.material),
      numerics_(model.numerics),
      buoyancy_(buoyancy),
      viscosity_(viscosity),
      smoothest_mode_(std::pow(std::numbers::pi / work.regions.casting().longest_side(), 2)),
      wall_friction_(
          material_.kinematic_viscosity *
          std::max(smoothest_mode_,
                   between_walls(work.regions.casting(), walls_of_casting(work.regions, model))) /
          2),
      mobility_(make_face_field(work.layout)),
      row_scale_(work.layout.size()[0]),
      solver_(work.melt_solvers(), "momentum", false) {
  if (model.limits_channels()) channels_.emplace(work, model);
}

void Momentum::add_forces(const Forces& forces) {
  forces_ = &forces;
  braked_ = Field(work_.layout);
}

// The carrying velocity and the buoyancy are both a step old. Once the melt crosses the box within
// a step, inertia no longer damps that lag, and a liquid metal swings about its steady state. More
// inertia slows the approach to that state without moving it.
double Momentum::relaxation(const Step& step) const {
  const double crossings = step.dt * step.old_speed / work_.regions.casting().longest_side();
  if (step.second_order) return 0;
  return numerics_.scheme.inertia_per_crossing * std::max(0.0, crossings - free_crossings);
}

// What each step withholds adds up, until wall friction or a pull has made the flow forget it.
double Momentum::steps_behind(const Step& step) const {
  const double flushing =
      work_.feeding ? work_.feeding->pull().speed() / work_.regions.casting().longest_side() : 0;
  return relaxation(step) /
         (step.dt * (wall_friction_ + flushing) + step.dt / (step.time + step.dt));
}

void Momentum::add_transport(const System& system, Rows rows) {
  const int component = system.component;
  assemble_transport(work_.melt, rows, &system.viscous, work_.flux, system.matrix, component);
  if (work_.feeding && work_.feeding->pull().speed() > 0) add_pull(system, rows);
  if (numerics_.minimal_model) weigh_by_porosity(system, rows);
  multiply(work_.melt, rows, system.matrix, system.states.next.velocity[component], system.outflow);
  if (viscosity_.varies()) viscosity_.add_known_force(component, rows, system.outflow);
  if (work_.correction) add_flux_correction(system, rows);
  if (forces_ != nullptr) add_push(system, rows);
}

void Momentum::add_push(const System& system, Rows rows) const {
  const Field& push = forces_->push[system.component];
  for (const Row row : rows) {
    const auto volume = viscosity_.metric(system.component).volume.along(row);
    for (Index n = row.start; n < row.end(); ++n) system.outflow[n] -= volume[n] * push[n];
  }
}

// The velocity is relative to the solid, which carries it down.
void Momentum::add_pull(const System& system, Rows rows) {
  const Pull& pull = work_.feeding->pull();
  const Metric& metric = viscosity_.metric(system.component);
  for_each_cell(rows, [&](Index n, const Triple& cell) {
    const double flow = pull.speed() * metric.area[pull.axis()].at(cell);
    system.matrix.centre()[n] += flow;
    if (pull.is_followed(n, cell)) system.matrix.upper(pull.axis())[n] -= flow;
  });
}

// The minimal model divided by g: du/dt / g + u.grad u / g^2 - nu lap u / g + drag u = f - grad p.
void Momentum::weigh_by_porosity(const System& system, Rows rows) {
  const double* fraction = work_.openness(system.states.lagged).data();
  for (const Row row : rows) {
    const FaceRow faces(work_.melt, work_.cells, system.component, row);
    for (int index = 0; index <= 2 * work_.melt.dim(); ++index) {
      const auto viscous = system.viscous.diagonal(index, row);
      double* entry = system.matrix.diagonal(index);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double inertia = faces.porous_inertia(fraction, n);
        entry[n] = inertia * (viscous[n] + inertia * (entry[n] - viscous[n]));
      }
    }
  }
}

void Momentum::add_flux_correction(const System& system, Rows rows) {
  const Loan gain = work_.fields.borrow("momentum from correction fluxes");
  for (const Row row : rows) std::fill_n(gain->data() + row.start, row.length, 0.0);
  work_.correction->add_to(rows, *gain);
  const double* fraction = work_.openness(system.states.lagged).data();
  const bool minimal = numerics_.minimal_model;
  for (const Row row : rows) {
    const FaceRow faces(work_.melt, work_.cells, system.component, row);
    for (Index n = row.start; n < row.end(); ++n) {
      const double inertia = minimal ? faces.porous_inertia(fraction, n) : 1;
      system.outflow[n] -= inertia * inertia * (*gain)[n];
    }
  }
}

// A displaced layer diffuses away within the diffusion time of the box's height, so it stiffens the
// flow only for that long; more would bring the flow to a false halt.
BuoyancyTerm Momentum::buoyancy_term(const System& system) const {
  const double dt = system.step.implicit_dt();
  const double gravity = buoyancy_.gravity()[system.component];
  const double layering =
      std::pow(std::numbers::pi / work_.regions.casting().length(system.component), 2);
  DensityExcess lasting = buoyancy_.excess();
  lasting.thermal_expansion /= 1 + dt * material_.thermal_diffusivity * layering;
  const double slowest =
      std::ranges::min_element(material_.solutes, {}, &SoluteData::liquid_diffusivity)
          ->liquid_diffusivity;
  lasting.solutal_expansion /= 1 + dt * slowest * layering;
  return {.temperature = buoyancy_.temperature(system.states.lagged),
          .liquid_concentration = buoyancy_.concentration(system.states.lagged),
          .gravity = gravity,
          .stiffening = numerics_.scheme.layer_stiffening[system.step.second_order ? 1 : 0] *
                        gravity * dt * dt,
          .density = buoyancy_.excess(),
          .lasting = lasting,
          .held_back_below = {},
          .held_back_above = {}};
}

// Adds inertia, drag, buoyancy and pressure. Each row is divided by its diagonal, so that the
// residual is a velocity and the huge drag of nearly solid cells does not dominate its norm.
template <bool Minimal, bool Buoyant>
void Momentum::add_local_terms(const System& system, Rows rows) {
  const int component = system.component;
  const double dt = system.step.implicit_dt();
  const double rate = 1 / dt;
  const double whole_rate = 1 / system.step.dt;
  const double drag_factor = 1 / material_.permeability_factor[component];
  const double weighted = numerics_.scheme.weighted_mobility;
  const double relaxing = relaxation(system.step);
  const double friction = dt * wall_friction_ * material_.relative_viscosity.least();
  const double* cell_drag = system.drag.data();
  const double* fraction = work_.openness(system.states.lagged).data();
  const double* pressure = system.pressure.data();
  const double* velocity = system.states.next.velocity[component].data();
  const double* old_velocity = system.states.old.velocity[component].data();
  const double* lagged_flux = work_.flux[component].data();
  const double* outflow = system.outflow.data();
  double* mobility = mobility_[component].data();
  double* centre = system.matrix.centre();
  double* rhs = system.rhs.data();
  double* scale = row_scale_.data();
  BuoyancyTerm buoyancy = buoyancy_term(system);
  for (const Row row : rows) {
    const FaceRow faces(work_.melt, work_.cells, component, row);
    const auto volume = viscosity_.metric(component).volume.along(row);
    const auto inverse_area = work_.cells.inverse_area[component].along(row);
    buoyancy.held_back_below = buoyancy_.layer_mean(component).shifted(row, component, -1);
    buoyancy.held_back_above = buoyancy_.layer_mean(component).along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double own_inertia = Minimal ? faces.porous_inertia(fraction, n) : 1;
      const double added_inertia =
          relaxing + (Buoyant ? buoyancy.added_inertia(faces, fraction, n) : 0);
      const double inertia = own_inertia + added_inertia;
      const double lagged = lagged_flux[n] * inverse_area[n];
      const double acceleration =
          own_inertia * (rate * (velocity[n] - lagged) + whole_rate * (lagged - old_velocity[n])) +
          added_inertia * rate * (velocity[n] - old_velocity[n]);
      const double drag = drag_factor * faces.mean(cell_drag, n);
      const double force = (Buoyant ? buoyancy.force(faces, n) : 0) - drag * velocity[n] -
                           faces.gradient(pressure, n);
      const double resistance = inertia + dt * drag;
      const double open = faces.open(fraction, n);
      const double per_diagonal = open / (centre[n] + volume[n] * resistance * rate + (1 - open));

      mobility[n] = weighted * open / (resistance + friction) + (1 - weighted) * faces.inside(n);
      rhs[n] = per_diagonal * (volume[n] * (force - acceleration) - outflow[n]) -
               (1 - open) * velocity[n];
      centre[n] = 1;
      scale[n - row.start] = per_diagonal;
    }
    scale_couplings(row, system.matrix);
  }
}

// A mobility that lets liquid seep through solid must still not let it into a mould.
void Momentum::close_moulds(int component, Rows rows) {
  const RegionMap& regions = work_.regions;
  if (numerics_.scheme.weighted_mobility == 1 || regions.is_plain()) return;
  for_each_cell(rows, [&](Index n, const Triple& /*cell*/) {
    if (!regions.is_metal(n) || !regions.is_metal(n - work_.melt.stride(component)))
      mobility_[component][n] = 0;
  });
}

void Momentum::scale_couplings(Row row, Stencil& matrix) const {
  const double* scale = row_scale_.data();
  for (int axis = 0; axis < work_.melt.dim(); ++axis) {
    double* lower = matrix.lower(axis) + row.start;
    double* upper = matrix.upper(axis) + row.start;
    INGOT_SIMD
    for (Index i = 0; i < row.length; ++i) {
      lower[i] *= scale[i];
      upper[i] *= scale[i];
    }
  }
}

void Momentum::apply_increment(int component, Rows rows, const Field& increment, Field& velocity) {
  double* mobility = mobility_[component].data();
  const double* change = increment.data();
  double* value = velocity.data();
  for_each_gap(work_.melt.rows(), rows, [&](Index first, Index count) {
    std::fill_n(mobility + first, count, 0.0);
    std::fill_n(value + first, count, 0.0);
  });
  for (const Row row : rows) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double moved = value[n] + change[n];
      value[n] = mobility[n] > 0 ? moved : 0;
    }
  }
}

void Momentum::find_drag(const States& states, Field& drag) const {
  const DarcyDrag law = material_.drag;
  if (channels_) channels_->find_porosity(states.lagged, drag);
  const double* fraction = (channels_ ? drag : work_.openness(states.lagged)).data();
  const Field& looseness = states.old.looseness;
  const Field& spacing = states.old.arm_spacing;
  double* result = drag.data();
  const Field& fluidity = viscosity_.fluidity();
  const bool pulled = work_.feeding && work_.feeding->pull().speed() > 0;
  for (const Span span : work_.melt.spans()) {
    if (looseness.empty()) {
      INGOT_SIMD
      for (Index n = span.first; n < span.end; ++n) result[n] = law(fraction[n]);
    } else {
      for (Index n = span.first; n < span.end; ++n)
        result[n] = law(slurry_share(fraction[n], looseness[n]));
    }
    for (Index n = span.first; viscosity_.varies() && n < span.end; ++n) {
      if (fluidity[n] > 0) result[n] /= fluidity[n];
    }
    for (Index n = span.first; !spacing.empty() && n < span.end; ++n) {
      result[n] *= std::pow(material_.arm_spacing / spacing[n], 2);
    }
    for (Index n = span.first; pulled && n < span.end; ++n)  // see Meniscus
      result[n] *= 1 - work_.feeding->under_ceiling()[n];
  }
}

const Field& Momentum::with_braking(int component, const Field& drag) {
  if (forces_ == nullptr) return drag;
  const Field& braking = forces_->braking[component];
  const double factor = material_.permeability_factor[component];  // which divides the drag
  for (const auto [first, end] : work_.melt.spans()) {
    for (Index n = first; n < end; ++n) braked_[n] = drag[n] + factor * braking[n];
  }
  return braked_;
}

void Momentum::solve_component(int component, const Step& step, const States& states,
                               const Field& pressure, const Field& drag) {
  if (work_.correction) {
    const Loan flux = work_.faces.borrow("flux of the staggered volumes");
    staggered_flux(work_.melt, work_.flux, component, *flux);
    const Loan velocity = work_.fields.borrow("velocity to reconstruct");
    blend_fields(work_.melt, states.old.velocity[component], states.lagged.velocity[component],
                 work_.correction_lead, *velocity);
    work_.correction->compute(viscosity_.metric(component), *flux, *velocity);
  }
  const Loan matrix = work_.matrices.borrow("momentum");
  const Loan outflow = work_.fields.borrow("outflow of momentum");
  const Loan rhs = work_.fields.borrow("imbalance");
  const System system = {component, step,     states, pressure, drag, viscosity_.rows_of(component),
                         *matrix,   *outflow, *rhs};
  const bool buoyant = buoyancy_.gravity()[component] != 0;
  const auto add_local = numerics_.minimal_model
                             ? (buoyant ? &Momentum::add_local_terms<true, true>
                                        : &Momentum::add_local_terms<true, false>)
                             : (buoyant ? &Momentum::add_local_terms<false, true>
                                        : &Momentum::add_local_terms<false, false>);
  // Past the viscous time of the box, walls and not inertia hold the smoothest mode.
  const double viscosity = material_.kinematic_viscosity * material_.relative_viscosity.largest();
  const double spreading_time = std::min(step.implicit_dt(), 1 / (viscosity * smoothest_mode_));
  const MatrixTraits traits = {
      .diffusion_number = work_.diffusion_number(viscosity, spreading_time), .fixed_rows = true};
  // Unless drag weighs on the mobility, the projection moves solid too.
  const Rows part =
      numerics_.scheme.weighted_mobility == 1 ? work_.rows_for(solver_, traits) : work_.melt.rows();
  matrix->set_symmetry(Stencil::general);
  work_.melt.for_each_tile(part, [&](Rows rows) {
    add_transport(system, rows);
    (this->*add_local)(system, rows);
    close_moulds(component, rows);
  });
  const Loan increment = work_.fields.borrow("increment");
  solver_.solve(
      *matrix, *rhs, *increment,
      {.noise = velocity_noise, .long_step = step.second_order, .traits = traits, .part = part});
  apply_increment(component, part, *increment, states.next.velocity[component]);
}

void Momentum::predict(const Step& step, const States& states, const Field& pressure) {
  const auto timer = work_.time("momentum");
  if (viscosity_.varies()) viscosity_.follow(states.lagged);
  const Loan drag = work_.fields.borrow("drag");
  find_drag(states, *drag);
  buoyancy_.average_layers(states.lagged);
  for (int component = 0; component < work_.melt.dim(); ++component) {
    solve_component(component, step, states, pressure, with_braking(component, *drag));
  }
  auto& [u, v, w] = states.next.velocity;
  auto& [along_x, along_y, along_z] = mobility_;
  work_.grid.halo().exchange({&u, &v, &w, &along_x, &along_y, &along_z});
}

}  // namespace ingot
