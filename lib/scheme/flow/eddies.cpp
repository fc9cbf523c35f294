#include "scheme/flow/eddies.hpp"

#include <cmath>

#include "assembly/stencil.hpp"

namespace ingot {
namespace {

// In widths of a cell: Lilly's value for Smagorinsky's mixing length, and Nicoud and Ducros's own.
constexpr double mixing_length = 0.17;
constexpr double wale_length = 0.5;

/// No eddy lives in a layer that is under 11 wall units thick. A cell as thin as that would get
/// this many times the melt's own viscosity, which is therefore taken off.
constexpr double viscous_multiple = (11 * mixing_length) * (11 * mixing_length);

/// Dendrites leave no room for eddies once they fill this share of a cell.
constexpr double calming_solid = 0.05;

Tensor symmetric_part(const Tensor& tensor) {
  Tensor result{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) result[i][j] = (tensor[i][j] + tensor[j][i]) / 2;
  }
  return result;
}

double squared_norm(const Tensor& tensor) {
  return dot(tensor[0], tensor[0]) + dot(tensor[1], tensor[1]) + dot(tensor[2], tensor[2]);
}

/// 1/s. It is zero in pure shear, such as that along a wall.
double wale_rate(const Tensor& gradient) {
  Tensor square{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) square[i] = moved(square[i], gradient[i][j], gradient[j]);
  }
  Tensor traceless = symmetric_part(square);
  for (int i = 0; i < 3; ++i) traceless[i][i] -= (square[0][0] + square[1][1] + square[2][2]) / 3;
  const double twist = std::sqrt(squared_norm(traceless));
  const double strain = squared_norm(symmetric_part(gradient));
  return twist * twist * twist /
         (strain * strain * std::sqrt(strain) + twist * twist * std::sqrt(twist) + vanishing);
}

}  // namespace

Eddies::Eddies(const RegionMap& regions, const Model& model)
    : regions_(regions),
      layout_(regions.grid().layout()),
      material_(model.material),
      porosity_(layout_),
      viscosity_(layout_) {
  for (int wall = 0; wall < 2 * layout_.dim(); ++wall) {
    if (model.walls[wall].no_slip) continue;
    for_each_cell(regions.grid().wall_rows(wall), [&](Index /*n*/, const Triple& cell) {
      porosity_[layout_.at(reached_by(1 + wall, cell))] = 1;
    });
  }
}

double Eddies::fade(Index n) const {
  double beside = 1;
  for (int axis = 0; axis < layout_.dim(); ++axis)
    beside = std::min(
        {beside, porosity_[n - layout_.stride(axis)], porosity_[n + layout_.stride(axis)]});
  return beside * std::max(1 - (1 - porosity_[n]) / calming_solid, 0.0);
}

// Around an axis, only the strain is needed, so the swirl enters by that alone.
Tensor Eddies::gradient(const State& state, Index n, const Triple& cell) const {
  const Grid& grid = regions_.grid();
  const Metric& cells = regions_.cells();
  Tensor found{};
  for (int along = 0; along < layout_.dim(); ++along) {
    const Index stride = layout_.stride(along);
    const double below = cells.inverse_distance[along].at(cell) / 2;
    const double above = cells.inverse_distance[along].at(reached_by(2 + 2 * along, cell)) / 2;
    const auto slope = [&](const Field& value, Index at) {
      return (value[at] - value[at - stride]) * below + (value[at + stride] - value[at]) * above;
    };
    for (int of = 0; of < layout_.dim(); ++of) {
      const Field& speed = state.velocity[of];
      found[of][along] = of == along ? (speed[n + stride] - speed[n]) /
                                           grid.domain().width(of, grid.start()[of] + cell[of])
                                     : (slope(speed, n) + slope(speed, n + layout_.stride(of))) / 2;
    }
    if (state.swirl.empty()) continue;
    found[2][along] = slope(state.swirl, n);
    if (along == 0) {  // r d(v/r)/dr, from the neighbours that there are
      const double stretch =
          below * cells.distance[0].at(cell) + above * cells.distance[0].at(reached_by(2, cell));
      found[2][0] -= stretch * state.swirl[n] / grid.centre(cell)[0];
    }
  }
  if (grid.domain().axisymmetric)
    found[2][2] = (state.velocity[0][n] + state.velocity[0][n + 1]) / (2 * grid.centre(cell)[0]);
  return found;
}

// An axis of one cell has no width that matters.
double Eddies::unresolved(const Tensor& gradient, const Triple& cell) const {
  const Grid& grid = regions_.grid();
  double product = 1;
  int axes = 0;
  for (int axis = 0; axis < layout_.dim(); ++axis) {
    if (grid.domain().cells(axis) == 1) continue;
    product *= grid.domain().width(axis, grid.start()[axis] + cell[axis]);
    ++axes;
  }
  if (axes == 3) return std::pow(wale_length * std::cbrt(product), 2) * wale_rate(gradient);
  const double squared_width = axes == 2 ? product : axes * product * product;
  return mixing_length * mixing_length * squared_width *
         std::sqrt(2 * squared_norm(symmetric_part(gradient)));
}

void Eddies::follow(const State& state, const Field& openness) {
  for_each_cell(regions_.metal(), [&](Index n, const Triple& /*cell*/) {
    const bool carries_grains = !state.looseness.empty() && openness[n] > 0;
    porosity_[n] = carries_grains ? slurry_share(openness[n], state.looseness[n]) : openness[n];
  });
  regions_.grid().halo().exchange(porosity_);
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    const double share = fade(n);
    viscosity_[n] = 0;
    if (share == 0) return;
    const double own =
        material_.kinematic_viscosity * material_.relative_viscosity(state.temperature[n]);
    viscosity_[n] =
        share * std::max(unresolved(gradient(state, n, cell), cell) - viscous_multiple * own, 0.0);
  });
  regions_.grid().halo().exchange_with_corners(viscosity_);
}

}  // namespace ingot
