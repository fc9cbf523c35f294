#include "scheme/wall_heat.hpp"

#include <cmath>

#include "assembly/diffusion.hpp"

namespace ingot {
namespace {

constexpr double stefan_boltzmann = 5.670374419e-8;

/// A condition that covers less of a face than this only touches it, through rounding.
constexpr double least_share = 1e-12;

// The surface temperature of a radiating wall is found to this many kelvin. That takes a few
// iterations; the limit only guards against values that are not finite.
constexpr double surface_accuracy = 1e-9;
constexpr int most_iterations = 50;

/// The share of a cell's wall face that a patch covers.
double coverage(const Grid& grid, const Patch& patch, int normal, const Triple& cell) {
  double share = 1;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    if (axis == normal) continue;
    const double* face = &grid.domain().faces[axis][grid.start()[axis] + cell[axis]];
    const double overlap = std::min(face[1], patch.to[axis]) - std::max(face[0], patch.from[axis]);
    share *= std::max(overlap, 0.0) / (face[1] - face[0]);
  }
  return share;
}

/// The rate with which a step's formula integrates a table exactly: its mean over the step, less
/// what the formula carries on from the step before.
double rate_over(const Step& step, const Schedule& table) {
  const double mean = table.mean(step.time, step.dt);
  if (!step.second_order) return mean;
  const double last_dt = step.dt / step.growth;
  const double last_mean = table.mean(step.time - last_dt, last_dt);
  return last_mean + (mean - last_mean) / step.implicit_share();
}

/// Heat loss for each kelvin between surface and surroundings, as a linear law about the surface
/// temperature that balances conduction from the cell. Temperatures are absolute.
double exchange_coefficient(double film, double emissivity, double conduction, double cell,
                            double ambient) {
  if (emissivity == 0) return film;
  const double radiance = emissivity * stefan_boltzmann;
  double surface =
      std::max(cell, ambient);  // the imbalance is convex, so Newton descends from here
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double imbalance = radiance * (std::pow(surface, 4) - std::pow(ambient, 4)) +
                             film * (surface - ambient) + conduction * (surface - cell);
    const double change = imbalance / (4 * radiance * std::pow(surface, 3) + film + conduction);
    surface -= change;
    if (change < surface_accuracy) break;
  }
  return film + radiance * (surface * surface + ambient * ambient) * (surface + ambient);
}

}  // namespace

WallHeat::WallHeat(const Grid& grid, const Metric& cells, const Material& material,
                   const Walls& walls)
    : conductivity_(material.conductivity), heat_capacity_(material.heat_capacity) {
  for (int wall = 0; wall < 2 * grid.dim(); ++wall) {
    const int axis = wall / 2;
    const auto add_surface = [&](const ThermalCondition& condition, const auto& share_of) {
      if (condition.kind == Thermal::adiabatic) return;
      Surface surface = {condition, {}};
      for_each_cell(grid.wall_rows(wall), [&](Index n, const Triple& cell) {
        const double share = share_of(cell);
        const double distance = grid.domain().width(axis, grid.start()[axis] + cell[axis]) / 2;
        if (share <= least_share) return;
        surface.faces.push_back({terms_.size(), share * cells.area[axis].at(cell), distance});
        terms_.push_back({n, wall});
      });
      surfaces_.push_back(std::move(surface));
    };
    for (const Patch& patch : walls[wall].patches) {
      add_surface(patch.thermal,
                  [&](const Triple& cell) { return coverage(grid, patch, axis, cell); });
    }
    add_surface(walls[wall].thermal, [&](const Triple& cell) {
      double rest = 1;
      for (const Patch& patch : walls[wall].patches) rest -= coverage(grid, patch, axis, cell);
      return rest;
    });
  }
}

void WallHeat::prepare(const Field& temperature, const Field& liquid_fraction, const Step& step) {
  for (const Surface& surface : surfaces_) {
    const ThermalCondition& condition = surface.condition;
    const double value = condition.kind == Thermal::flux
                             ? rate_over(step, condition.value)
                             : condition.value.at_end(step.time, step.dt);
    const double film = std::max(rate_over(step, condition.film), 0.0);
    const double emissivity = std::max(rate_over(step, condition.emissivity), 0.0);
    for (const Face& face : surface.faces) {
      WallFace& term = terms_[face.term];
      const double scale = face.area / heat_capacity_;
      if (condition.kind == Thermal::flux) {
        term.supply = scale * value;
        continue;
      }
      const double conductivity = conductivity_.mixed(liquid_fraction[term.cell]);
      double resistance = 0;
      if (condition.kind == Thermal::exchange) {
        const double coefficient =
            exchange_coefficient(film, emissivity, conductivity / face.distance,
                                 temperature[term.cell] - absolute_zero, value - absolute_zero);
        resistance = coefficient > 0 ? 1 / coefficient : insulated;
      }
      term.conductance = scale * series_conductance(face.distance, conductivity, resistance);
      term.outside = value;
    }
  }
}

}  // namespace ingot
