#include "scheme/flow/swirl.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "assembly/storage.hpp"

namespace ingot {
namespace {

/// 1/s. A change of the angular velocity this small is rounding.
constexpr double turning_noise = 1e-17;

/// The stress on a wall over that of a laminar layer, by the Reynolds number of the speed and the
/// distance. Beyond 11.8 wall units, Werner and Wengle's law is u+ = 8.3 y+^(1/7).
double wall_friction(double reynolds) {
  constexpr double laminar_reynolds = 11.81 * 11.81;
  return std::pow(std::max(reynolds / laminar_reynolds, 1.0), 0.75);
}

}  // namespace

Swirl::Swirl(Workspace& work, const Model& model, const Viscosity& viscosity)
    : work_(work),
      material_(model.material),
      viscosity_(viscosity),
      stiffening_(model.numerics.scheme.layer_stiffening),
      flux_(make_face_field(work.layout)),
      viscous_(work.layout, Stencil::symmetric),
      viscous_rows_(DiffusionRows::view_of(work.layout, viscous_)),
      turning_(work.layout),
      solver_(work.melt_solvers(), "momentum", false) {
  find_grips(model.walls);
}

double Swirl::squared_radius(const Triple& cell, int face_axis) const {
  const Domain& domain = work_.grid.domain();
  const auto face = [&](int by) {
    return domain.faces[0][std::clamp(work_.grid.start()[0] + cell[0] + by, 0, domain.cells(0))];
  };
  return face_axis == 0 ? face(0) * face(0) : (face(0) * face(0) + face(1) * face(1)) / 2;
}

double Swirl::radius(const Triple& cell) const {
  return work_.grid.domain().centre(0, work_.grid.start()[0] + cell[0]);
}

void Swirl::find_grips(const Walls& walls) {
  const RegionMap& regions = work_.regions;
  const auto grip = [&](Index n, int axis, const Triple& face, double distance) {
    grips_.push_back(
        {n, work_.cells.area[axis].at(face) * squared_radius(face, axis) / distance, distance});
  };
  for (int wall = 0; wall < 4; ++wall) {
    if (!walls[wall].no_slip) continue;
    for_each_cell(work_.grid.wall_rows(wall), [&](Index n, Triple face) {
      face[wall / 2] += wall % 2;
      if (regions.is_metal(n)) grip(n, wall / 2, face, work_.cells.distance[wall / 2].at(face));
    });
  }
  for (const Contact& contact : regions.contacts()) {
    for (const int side : {0, 1}) {
      if (regions.is_metal(contact.cells[side]) && regions.owns(contact, side))
        grip(contact.cells[side], contact.axis, contact.cell, contact.distance[side]);
    }
  }
}

void Swirl::find_turning(const Field& swirl) {
  turning_.fill(0, work_.melt);
  for_each_cell(work_.regions.metal(),
                [&](Index n, const Triple& cell) { turning_[n] = swirl[n] / radius(cell); });
  work_.melt_grid.halo().exchange(turning_);
}

// A ring that is moved outward is pushed back, and swings at the epicyclic frequency as a stable
// layer does at its own. The same added inertia keeps that stable at any step.
void Swirl::fling(const Step& step, const States& states, Forces& forces) {
  const auto timer = work_.time("momentum");
  find_turning(states.lagged.swirl);
  const Loan stiffness = work_.fields.borrow("stiffness of the swirl");
  stiffness->fill(0, work_.melt);
  const double weight = stiffening_[step.second_order ? 1 : 0] * step.implicit_dt();
  const Separable& per_distance = work_.cells.inverse_distance[0];
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& cell) {
    const double own = turning_[n];
    const double slope = (own - turning_[n - 1]) * per_distance.at(cell) +
                         (turning_[n + 1] - own) * per_distance.at(reached_by(2, cell));
    (*stiffness)[n] = weight * (4 * own * own + std::max(own * radius(cell) * slope, 0.0));
  });
  work_.melt_grid.halo().exchange(*stiffness);
  add_field(work_.melt, *stiffness, forces.braking[0]);
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& cell) {
    const double below = work_.cells.lower_share[0].at(cell);
    const double turning = std::lerp(turning_[n - 1], turning_[n], below);
    forces.push[0][n] +=
        turning * turning * std::sqrt(squared_radius(cell, 0)) +
        std::lerp((*stiffness)[n], (*stiffness)[n - 1], below) * states.old.velocity[0][n];
  });
}

// Leaves the predicted angular velocity in `turning_`, and what flows in at it.
void Swirl::assemble(const States& states, Stencil& matrix, Field& inflow) {
  const Layout& layout = work_.melt;
  const RegionMap& regions = work_.regions;
  for (int axis = 0; axis < 2; ++axis) {
    for_each_cell(layout.face_rows(axis), [&](Index n, const Triple& face) {
      const Index back = n - layout.stride(axis);
      const double weight =
          regions.is_metal(n) && regions.is_metal(back) ? squared_radius(face, axis) : 0;
      flux_[axis][n] = weight * work_.flux[axis][n];
      viscous_.lower(axis)[n] =
          -weight * work_.cells.conductance[axis].at(face) * viscosity_.between(back, n);
    });
  }
  balance_couplings(2, layout.rows(), viscous_);
  for (const auto& [n, conductance, distance] : grips_) {
    const double viscosity = viscosity_.between(n, n);
    const double reynolds =
        work_.eddies ? std::abs(states.lagged.swirl[n]) * distance / viscosity : 0;
    viscous_.centre()[n] += conductance * viscosity * wall_friction(reynolds);
  }
  matrix.set_symmetry(Stencil::general);
  assemble_transport(layout, layout.rows(), &viscous_rows_, flux_, matrix);
  const Pull* pull = work_.feeding ? &work_.feeding->pull() : nullptr;
  for_each_cell(pull != nullptr ? regions.metal() : Rows(), [&](Index n, const Triple& cell) {
    const double flow = pull->flow(cell) * squared_radius(cell);
    matrix.centre()[n] += flow;
    if (pull->is_followed(n, cell)) matrix.upper(1)[n] -= flow;
  });
  if (work_.correction) {
    blend_fields(layout, states.old.swirl, states.next.swirl, work_.correction_lead, inflow);
    find_turning(inflow);
    work_.correction->compute(work_.cells, flux_, turning_);
  }
  find_turning(states.next.swirl);
  multiply(layout, layout.rows(), matrix, turning_, inflow);
  for_each_cell(layout.rows(), [&](Index n, const Triple& /*cell*/) { inflow[n] = -inflow[n]; });
  if (work_.correction) work_.correction->add_to(layout.rows(), inflow);
}

// Each row is divided by its diagonal, as in Momentum. A closed cell comes to rest.
void Swirl::add_local_terms(const Step& step, const States& states, const Field& drag,
                            const Forces& forces, Stencil& matrix, Field& rhs) const {
  const Field& openness = work_.openness(states.lagged);
  const double rate = 1 / step.implicit_dt();
  for_each_cell(work_.melt.rows(), [&](Index n, const Triple& cell) {
    double scale = 0;
    if (work_.regions.is_metal(n) && openness[n] > closed_liquid_fraction) {
      const double inertia = work_.cells.volume.at(cell) * squared_radius(cell);
      const double resistance = drag[n] / material_.permeability_factor[0] + forces.braking[2][n];
      const double acceleration = (states.next.swirl[n] - states.old.swirl[n]) / step.dt;
      scale = 1 / (matrix.centre()[n] + inertia * (rate + resistance));
      rhs[n] = scale * (rhs[n] + inertia * ((forces.push[2][n] - acceleration) / radius(cell) -
                                            resistance * turning_[n]));
    } else {
      rhs[n] = -turning_[n];
    }
    matrix.centre()[n] = 1;
    for (int side = 1; side <= 4; ++side) matrix.diagonal(side)[n] *= scale;
  });
}

double Swirl::transport(const Step& step, const States& states, const Field& drag,
                        const Forces& forces) {
  const auto timer = work_.time("momentum");
  const Loan matrix = work_.matrices.borrow("swirl");
  const Loan rhs = work_.fields.borrow("imbalance");
  assemble(states, *matrix, *rhs);
  add_local_terms(step, states, drag, forces, *matrix, *rhs);
  const Loan change = work_.fields.borrow("increment");
  const double viscosity = material_.kinematic_viscosity * material_.relative_viscosity.largest();
  const double spreading_time = std::pow(work_.regions.casting().longest_side(), 2) / viscosity;
  const MatrixTraits traits = {.diffusion_number = work_.diffusion_number(
                                   viscosity, std::min(step.implicit_dt(), spreading_time)),
                               .fixed_rows = true};
  solver_.solve(*matrix, *rhs, *change,
                {.noise = turning_noise, .long_step = step.second_order, .traits = traits});
  const Field& openness = work_.openness(states.lagged);
  Field& swirl = states.next.swirl;
  double squares = 0;
  for_each_cell(work_.regions.metal(), [&](Index n, const Triple& cell) {
    const double found =
        openness[n] > closed_liquid_fraction ? swirl[n] + radius(cell) * (*change)[n] : 0;
    squares += work_.cells.volume.at(cell) * std::pow(found - swirl[n], 2);
    swirl[n] = found;
  });
  work_.grid.halo().exchange(swirl);
  return squares;
}

}  // namespace ingot
