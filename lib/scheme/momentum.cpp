#include "scheme/momentum.hpp"

#include <cmath>
#include <numbers>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "grid/simd.hpp"

namespace ingot {
namespace {

/// m/s. A change in velocity this small is rounding in the balance of buoyancy and pressure.
constexpr double velocity_noise = 1e-17;

/// Steps above this share of the time in which the walls stop a flow count as viscous.
constexpr double viscous_step = 0.5;

/// Inertia is added for each crossing of the box in a step beyond the first share of one. At a
/// Prandtl number of 0.004, about 3 for each crossing was the least that was stable.
constexpr double free_crossings = 0.25;
constexpr double inertia_per_crossing = 10;

WallResistance slip_resistance(const Walls& walls, int component) {
  WallResistance resistance{};
  for (int wall = 0; wall < 6; ++wall) {
    resistance[wall] = walls[wall].no_slip || wall / 2 == component ? 0 : insulated;
  }
  return resistance;
}

/// The squared wavenumber of the smoothest flow that sticks to the no-slip walls.
double between_walls(const Domain& domain, const Walls& walls) {
  double sum = 0;
  for (int wall = 0; wall < 2 * domain.dim; wall += 2) {
    const double half_waves = (walls[wall].no_slip ? 0.5 : 0) + (walls[wall + 1].no_slip ? 0.5 : 0);
    if (domain.cells(wall / 2) > 1)
      sum += std::pow(half_waves * std::numbers::pi / domain.length(wall / 2), 2);
  }
  return sum;
}

}  // namespace

Momentum::Momentum(Workspace& work, const Alloy& alloy, const Walls& walls, Numerics numerics)
    : work_(work),
      numerics_(numerics),
      drag_(alloy),
      kinematic_viscosity_(alloy.kinematic_viscosity()),
      thermal_diffusivity_(alloy.thermal_diffusivity()),
      solute_diffusivity_(alloy.liquid_diffusivity),
      smoothest_mode_(std::pow(std::numbers::pi / work.grid.domain().longest_side(), 2)),
      wall_friction_(kinematic_viscosity_ *
                     std::max(smoothest_mode_, between_walls(work.grid.domain(), walls)) / 2),
      permeability_factor_(alloy.permeability_factor),
      mobility_(make_face_field(work.layout)),
      row_scale_(work.layout.size()[0]),
      solver_(work.solvers, "momentum", false) {
  for (int component = 0; component < work.layout.dim(); ++component) {
    metrics_.emplace_back(work.grid, component);
    viscosity_.push_back(probe_diffusion(work.grid, metrics_.back(), alloy.kinematic_viscosity(),
                                         slip_resistance(walls, component)));
  }
}

bool Momentum::is_viscous(double dt) const {
  return numerics_.large_step && dt * wall_friction_ > viscous_step;
}

// The carrying velocity and the buoyancy are both a step old. Once the melt crosses the box within
// a step, inertia no longer damps that lag, and a liquid metal swings about its steady state. More
// inertia slows the approach to that state without moving it.
double Momentum::relaxation(StepSize step) const {
  const double crossings = step.dt * step.old_speed / work_.grid.domain().longest_side();
  return numerics_.large_step ? inertia_per_crossing * std::max(0.0, crossings - free_crossings)
                              : 0;
}

// What each step withholds adds up, until wall friction has made the flow forget it.
double Momentum::steps_behind(StepSize step, double time) const {
  return relaxation(step) / (step.dt * wall_friction_ + step.dt / (time + step.dt));
}

// The system is built with the terms of the old velocity on the left: rhs holds minus the force.
void Momentum::start_rows(Part part, const State& old) {
  const auto [rows, component] = part;
  assemble_transport(work_.layout, rows, &viscosity_[component], work_.flux, work_.matrix,
                     component);
  for (const Row row : rows) std::fill_n(mobility_[component].data() + row.start, row.length, 1.0);
  if (numerics_.minimal_model) weigh_by_porosity(part, old);
  multiply(work_.layout, rows, work_.matrix, old.velocity[component], work_.rhs);
  if (!work_.correction) return;
  Field& gain = work_.scratch[0];
  for (const Row row : rows) std::fill_n(gain.data() + row.start, row.length, 0.0);
  work_.correction->add_to(rows, gain);
  const double* inertia = mobility_[component].data();
  for (const Row row : rows) {
    for (Index n = row.start; n < row.end(); ++n) work_.rhs[n] -= inertia[n] * inertia[n] * gain[n];
  }
}

// The minimal model divided by g: du/dt / g + u.grad u / g^2 - nu lap u / g + drag u = f - grad p.
void Momentum::weigh_by_porosity(Part part, const State& old) {
  const Layout& layout = work_.layout;
  const Index back = layout.stride(part.component);
  const double* fraction = old.liquid_fraction.data();
  double* inertia = mobility_[part.component].data();
  for (const Row row : part.rows) {
    const auto share = work_.cells.lower_share[part.component].along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double porosity = share[n] * fraction[n - back] + (1 - share[n]) * fraction[n];
      inertia[n] = 1 / greater(porosity, closed_liquid_fraction);
    }
    for (int index = 0; index <= 2 * layout.dim(); ++index) {
      const double* viscous = viscosity_[part.component].diagonal(index);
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
// at any step, and with no effect on a steady flow. A displaced layer diffuses away within the
// box's diffusion time, so N counts only for that long; more would bring the flow to a false halt.
void Momentum::add_buoyancy(Part part, const State& old, const Buoyancy& buoyancy, double dt) {
  const int component = part.component;
  const double gravity = buoyancy.gravity()[component];
  const double stiffening = numerics_.large_step ? gravity * dt * dt / 4 : 0;
  const Index back = work_.layout.stride(component);
  const DensityExcess density = buoyancy.excess();
  DensityExcess lasting = density;
  lasting.thermal_expansion /= 1 + dt * thermal_diffusivity_ * smoothest_mode_;
  lasting.solutal_expansion /= 1 + dt * solute_diffusivity_ * smoothest_mode_;
  const double* temperature = old.temperature.data();
  const double* liquid = old.liquid_concentration.data();
  const double* fraction = old.liquid_fraction.data();
  double* inertia = mobility_[component].data();
  double* rhs = work_.rhs.data();
  for (const Row row : part.rows) {
    const auto volume = metrics_[component].volume.along(row);
    const auto share = work_.cells.lower_share[component].along(row);
    const auto inverse_distance = work_.cells.inverse_distance[component].along(row);
    const auto mean = buoyancy.layer_mean(component).along(row);
    const auto mean_below = buoyancy.layer_mean(component).shifted(row, component, -1);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double below = density(temperature[n - back], liquid[n - back]);
      const double above = density(temperature[n], liquid[n]);
      rhs[n] -= volume[n] * gravity *
                (share[n] * (below - mean_below[n]) + (1 - share[n]) * (above - mean[n]));
      const double porosity = greater(lesser(fraction[n - back], fraction[n]), 0.1);
      const double rise =
          lasting(temperature[n], liquid[n]) - lasting(temperature[n - back], liquid[n - back]);
      inertia[n] += greater(stiffening * rise * inverse_distance[n], 0.0) / porosity;
    }
  }
}

// Completes the system for u* - u, and divides each row by its diagonal so that the residual is a
// velocity and the huge drag of nearly solid cells does not dominate its norm.
void Momentum::add_drag_and_pressure(Part part, const State& old, const Field& pressure_field,
                                     StepSize step, Field& guess) {
  const Layout& layout = work_.layout;
  const int component = part.component;
  const Index back = layout.stride(component);
  const double dt = step.dt;
  const double growth = step.growth;
  const double drag_factor = 1 / permeability_factor_[component];
  const double weighted = numerics_.large_step ? 1 : 0;
  const double relax = relaxation(step);
  const double friction = dt * wall_friction_;
  const double* drag = work_.scratch[1].data();
  const double* fraction = old.liquid_fraction.data();
  const double* pressure = pressure_field.data();
  const double* velocity = old.velocity[component].data();
  double* mobility = mobility_[component].data();
  double* centre = work_.matrix.centre();
  double* rhs = work_.rhs.data();
  double* first_guess = guess.data();
  double* scale = row_scale_.data();
  for (const Row row : part.rows) {
    const auto volume = metrics_[component].volume.along(row);
    const auto share = work_.cells.lower_share[component].along(row);
    const auto inverse_distance = work_.cells.inverse_distance[component].along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double inside = inverse_distance[n] > 0 ? 1 : 0;
      const double open =
          lesser(fraction[n - back], fraction[n]) > closed_liquid_fraction ? inside : 0;
      const double darcy = drag_factor * (share[n] * drag[n - back] + (1 - share[n]) * drag[n]);
      const double resistance = relax + mobility[n] + dt * darcy;
      const double gradient = (pressure[n] - pressure[n - back]) * inverse_distance[n];
      const double force = -rhs[n] - volume[n] * (darcy * velocity[n] + gradient);
      const double inverse = open / (centre[n] + volume[n] * resistance * (1 / dt) + (1 - open));
      mobility[n] = weighted * open / (resistance + friction) + (1 - weighted) * inside;
      rhs[n] = inverse * force - (1 - open) * velocity[n];
      // A Jacobi sweep from the last increment, were it smooth. That is exact where drag dominates,
      // as the projection needs: it divides the tiny flow there by a tiny mobility.
      first_guess[n] = rhs[n] + inverse * centre[n] * growth * first_guess[n];
      centre[n] = 1;
      scale[n - row.start] = inverse;
    }
    for (int axis = 0; axis < layout.dim(); ++axis) {
      double* lower = work_.matrix.lower(axis) + row.start;
      double* upper = work_.matrix.upper(axis) + row.start;
      INGOT_SIMD
      for (Index i = 0; i < row.length; ++i) {
        lower[i] *= scale[i];
        upper[i] *= scale[i];
      }
    }
  }
}

void Momentum::apply_increment(const State& old, int component, const Field& increment,
                               State& next) {
  const double* mobility = mobility_[component].data();
  const double* change = increment.data();
  const double* before = old.velocity[component].data();
  double* after = next.velocity[component].data();
  for (const Row row : work_.layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double moved = before[n] + change[n];
      after[n] = mobility[n] > 0 ? moved : 0;
    }
  }
  work_.grid.halo().exchange(next.velocity[component]);
  work_.grid.halo().exchange(mobility_[component]);
}

void Momentum::predict(const State& old, const Field& pressure, Buoyancy& buoyancy, StepSize step,
                       FaceField& increments, State& next) {
  const Layout& layout = work_.layout;
  const DarcyDrag law = drag_;
  const double* fraction = old.liquid_fraction.data();
  double* drag = work_.scratch[1].data();
  const Index cells = layout.padded_cells();
  INGOT_SIMD
  for (Index n = 0; n < cells; ++n) drag[n] = law(fraction[n]);
  buoyancy.average_layers(old);
  // Past the viscous time of the box, walls and not inertia hold the smoothest mode.
  const MatrixTraits traits = {
      work_.diffusion_number(kinematic_viscosity_,
                             std::min(step.dt, 1 / (kinematic_viscosity_ * smoothest_mode_))),
      true};

  for (int component = 0; component < layout.dim(); ++component) {
    if (work_.correction) {
      staggered_flux(layout, work_.flux, component, work_.faces());
      work_.correction->compute(metrics_[component], work_.faces(), old.velocity[component]);
    }
    layout.for_each_tile([&](Rows rows) {
      const Part part = {rows, component};
      start_rows(part, old);
      if (buoyancy.gravity()[component] != 0) add_buoyancy(part, old, buoyancy, step.dt);
      add_drag_and_pressure(part, old, pressure, step, increments[component]);
    });
    solver_.solve(work_.matrix, work_.rhs, increments[component],
                  {.guess_scale = 1, .noise = velocity_noise, .traits = traits});
    apply_increment(old, component, increments[component], next);
  }
}

}  // namespace ingot
