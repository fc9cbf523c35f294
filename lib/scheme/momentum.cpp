#include "scheme/momentum.hpp"

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// m/s. A change in velocity this small is rounding in the balance of buoyancy and pressure.
constexpr double velocity_noise = 1e-17;

WallResistance slip_resistance(const Walls& walls, int component) {
  WallResistance resistance{};
  for (int wall = 0; wall < 6; ++wall) {
    resistance[wall] = walls[wall].no_slip || wall / 2 == component ? 0 : insulated;
  }
  return resistance;
}

}  // namespace

Momentum::Momentum(Workspace& work, const Alloy& alloy, const Walls& walls, Numerics numerics)
    : work_(work),
      numerics_(numerics),
      drag_(alloy),
      permeability_factor_(alloy.permeability_factor),
      mobility_(make_face_field(work.layout)),
      cell_drag_(work.scratch[0]),
      density_excess_(work.scratch[1]),
      inertia_(work.scratch[2]),
      solver_(work.solvers, "momentum", false) {
  for (int component = 0; component < work.layout.dim(); ++component) {
    metrics_.emplace_back(work.grid, component);
    viscosity_.push_back(probe_diffusion(work.grid, metrics_.back(), alloy.kinematic_viscosity(),
                                         slip_resistance(walls, component)));
  }
}

// The minimal model divided by g: du/dt / g + u.grad u / g^2 - nu lap u / g + drag u = f - grad p.
void Momentum::weigh_by_porosity(const State& old, int component) {
  const Layout& layout = work_.layout;
  const Index back = layout.stride(component);
  const double* fraction = old.liquid_fraction.data();
  double* inertia = inertia_.data();
  double* rhs = work_.rhs.data();
  for (const Row row : layout.rows()) {
    const auto share = work_.cells.lower_share[component].along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double porosity = share[n] * fraction[n - back] + (1 - share[n]) * fraction[n];
      inertia[n] = 1 / greater(porosity, closed_liquid_fraction);
      rhs[n] *= inertia[n] * inertia[n];
    }
    for (int index = 0; index <= 2 * layout.dim(); ++index) {
      const double* viscous = viscosity_[component].diagonal(index);
      double* entry = work_.matrix.diagonal(index);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        entry[n] = inertia[n] * (viscous[n] + inertia[n] * (entry[n] - viscous[n]));
      }
    }
  }
}

// Buoyancy is explicit, so stable layers with frequency N oscillate without bound once N dt > 2.
// Adding (N dt / 2)^2 to the inertia is Newmark's average-acceleration rule for those waves: stable
// at any step, and with no effect on a steady flow.
void Momentum::add_buoyancy(const State& old, const Buoyancy& buoyancy, int component, double dt) {
  const double gravity = buoyancy.gravity()[component];
  const double stiffening = numerics_.large_step && !getenv("NOSTIFF") ? gravity * dt * dt / 4 : 0;
  const Index back = work_.layout.stride(component);
  const double* density = density_excess_.data();
  const double* fraction = old.liquid_fraction.data();
  double* inertia = inertia_.data();
  double* rhs = work_.rhs.data();
  for (const Row row : work_.layout.rows()) {
    const auto volume = metrics_[component].volume.along(row);
    const auto share = work_.cells.lower_share[component].along(row);
    const auto inverse_distance = work_.cells.inverse_distance[component].along(row);
    const auto mean = buoyancy.layer_mean(component).along(row);
    const auto mean_below = buoyancy.layer_mean(component).shifted(row, component, -1);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double below = density[n - back];
      rhs[n] += volume[n] * gravity *
                (share[n] * (below - mean_below[n]) + (1 - share[n]) * (density[n] - mean[n]));
      const double porosity = greater(lesser(fraction[n - back], fraction[n]), 0.1);
      inertia[n] += greater(stiffening * (density[n] - below) * inverse_distance[n], 0.0) / porosity;
    }
  }
}

// Completes the system for u* - u, and divides each row by its diagonal so that the residual is a
// velocity and the huge drag of nearly solid cells does not dominate its norm.
void Momentum::add_drag_and_pressure(const State& old, int component, double dt) {
  const Layout& layout = work_.layout;
  const Index back = layout.stride(component);
  const double drag_factor = 1 / permeability_factor_[component];
  const bool weighted = numerics_.large_step;
  const double* drag = cell_drag_.data();
  const double* fraction = old.liquid_fraction.data();
  const double* pressure = old.pressure.data();
  const double* velocity = old.velocity[component].data();
  const double* transport = work_.faces[0].data();
  double* inertia = inertia_.data();
  double* mobility = mobility_[component].data();
  double* centre = work_.matrix.centre();
  double* rhs = work_.rhs.data();
  double* scale = inertia;  // each is read before it is replaced
  for (const Row row : layout.rows()) {
    const auto volume = metrics_[component].volume.along(row);
    const auto share = work_.cells.lower_share[component].along(row);
    const auto inverse_distance = work_.cells.inverse_distance[component].along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double inside = inverse_distance[n] > 0 ? 1 : 0;
      const double open = lesser(fraction[n - back], fraction[n]) > closed_liquid_fraction ? inside : 0;
      const double darcy = drag_factor * (share[n] * drag[n - back] + (1 - share[n]) * drag[n]);
      const double resistance = inertia[n] + dt * darcy;
      const double gradient = (pressure[n] - pressure[n - back]) * inverse_distance[n];
      const double force = rhs[n] - transport[n] - volume[n] * (darcy * velocity[n] + gradient);
      mobility[n] = (weighted ? open : inside) / (weighted ? resistance : 1);
      scale[n] = open / (centre[n] + volume[n] * resistance * (1 / dt) + (1 - open));
      rhs[n] = scale[n] * force - (1 - open) * velocity[n];
      centre[n] = 1;
    }
    for (int axis = 0; axis < layout.dim(); ++axis) {
      double* lower = work_.matrix.lower(axis);
      double* upper = work_.matrix.upper(axis);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        lower[n] *= scale[n];
        upper[n] *= scale[n];
      }
    }
  }
}

// One Jacobi sweep on top of the solve. It makes drag-dominated and closed faces exact on their own
// tiny scale, which the projection needs as it divides their flow by their mobility.
void Momentum::correct(const State& old, int component, const Field& increment, State& next) {
  multiply(work_.layout, work_.matrix, increment, work_.faces[0]);
  const double* product = work_.faces[0].data();
  const double* rhs = work_.rhs.data();
  const double* change = increment.data();
  const double* before = old.velocity[component].data();
  double* after = next.velocity[component].data();
  for (const Row row : work_.layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      after[n] = (before[n] + rhs[n]) + (change[n] - product[n]);
    }
  }
  work_.grid.halo().exchange(next.velocity[component]);
  work_.grid.halo().exchange(mobility_[component]);
}

void Momentum::predict(const State& old, Buoyancy& buoyancy, StepSize step, FaceField& increments,
                       State& next) {
  const Layout& layout = work_.layout;
  const DarcyDrag law = drag_;
  const double* fraction = old.liquid_fraction.data();
  double* drag = cell_drag_.data();
  const Index cells = layout.padded_cells();
  INGOT_SIMD
  for (Index n = 0; n < cells; ++n) drag[n] = law(fraction[n]);
  buoyancy.update(old, density_excess_);
  volume_flux(layout, work_.cells, old.velocity, work_.flux);

  for (int component = 0; component < layout.dim(); ++component) {
    const Field& velocity = old.velocity[component];
    staggered_flux(layout, work_.flux, component, work_.faces);
    assemble_transport(layout, &viscosity_[component], work_.faces, work_.matrix);
    work_.rhs.fill(0);
    inertia_.fill(1);
    if (work_.correction) {
      work_.correction->compute(metrics_[component], work_.faces, velocity);
      work_.correction->add_to(work_.rhs);
    }
    if (numerics_.minimal_model) weigh_by_porosity(old, component);
    if (buoyancy.gravity()[component] != 0) add_buoyancy(old, buoyancy, component, step.dt);
    multiply(layout, work_.matrix, velocity, work_.faces[0]);
    add_drag_and_pressure(old, component, step.dt);
    solver_.solve(work_.matrix, work_.rhs, increments[component],
                  {.guess_scale = step.growth, .noise = velocity_noise});
    correct(old, component, increments[component], next);
  }
}

}  // namespace ingot
