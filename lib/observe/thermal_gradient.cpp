#include "observe/thermal_gradient.hpp"

#include <cmath>

namespace ingot {
namespace {

bool is_always_zero(const Schedule& schedule) {
  return schedule.rate == 0 &&
         std::ranges::all_of(schedule.points, [](const auto& point) { return point[1] == 0; });
}

bool passes_no_heat(const Film& film) {
  return is_always_zero(film.h) && is_always_zero(film.emissivity);
}

bool passes_no_heat(const ThermalCondition& condition) {
  if (condition.kind == Thermal::flux) return is_always_zero(condition.value);
  if (condition.kind == Thermal::exchange) return passes_no_heat(condition.film);
  return condition.kind == Thermal::adiabatic;
}

/// Of the surface or the gap between a region of metal and another.
bool passes_no_heat(const Model& model, int metal, int other) {
  if (model.regions[other].role == Role::outside)
    return passes_no_heat(model.regions[other].surface);
  const auto holds = [](const std::vector<int>& side, int region) {
    return std::ranges::count(side, region) > 0;
  };
  bool shut = false;
  for (const auto& [sides, film] : model.interfaces) {
    if ((holds(sides[0], metal) && holds(sides[1], other)) ||
        (holds(sides[1], metal) && holds(sides[0], other)))
      shut = passes_no_heat(film);
  }
  return shut;
}

}  // namespace

ThermalGradient::ThermalGradient(const RegionMap& regions, const Model& model)
    : regions_(regions), grid_(regions.grid()), cells_(regions.cells()), model_(model) {}

double ThermalGradient::width(const Triple& cell, int axis) const {
  return grid_.domain().width(axis, grid_.start()[axis] + cell[axis]);
}

// Metal that is pulled through a wall takes its gradient along.
bool ThermalGradient::is_insulated(int wall, const Point& centre) const {
  if (model_.pull > 0 && wall / 2 == grid_.dim() - 1) return false;
  const auto covers = [&](const Patch& patch) {
    for (int axis = 0; axis < grid_.dim(); ++axis) {
      if (axis != wall / 2 && (centre[axis] < patch.from[axis] || centre[axis] > patch.to[axis]))
        return false;
    }
    return true;
  };
  const ThermalCondition* condition = &model_.walls[wall].thermal;
  for (const Patch& patch : model_.walls[wall].patches) {
    if (covers(patch)) condition = &patch.thermal;
  }
  return passes_no_heat(*condition);
}

ThermalGradient::Neighbour ThermalGradient::neighbour(const Triple& cell, int wall) const {
  const int axis = wall / 2;
  const Index own = grid_.layout().at(cell);
  const Index other = own + (2 * (wall % 2) - 1) * grid_.layout().stride(axis);
  Triple face = cell;
  face[axis] += wall % 2;
  const double weight = cells_.inverse_distance[axis].at(face);
  if (weight > 0 && regions_.is_metal(other)) return {other, weight};
  const bool insulated = weight == 0 ? is_insulated(wall, grid_.centre(cell))
                                     : passes_no_heat(model_, regions_.at(own), regions_.at(other));
  return {own, insulated ? 1 / width(cell, axis) : 0};
}

double ThermalGradient::centred(const Field& temperature, const Triple& cell) const {
  const double own = temperature[grid_.layout().at(cell)];
  double square = 0;
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    const auto [below, back] = neighbour(cell, 2 * axis);
    const auto [above, ahead] = neighbour(cell, 2 * axis + 1);
    if (back + ahead == 0) continue;
    const double slope =
        (back * back * (own - temperature[below]) + ahead * ahead * (temperature[above] - own)) /
        (back + ahead);
    square += slope * slope;
  }
  return std::sqrt(square);
}

double ThermalGradient::one_sided(const Field& temperature, const Triple& cell, Side side) const {
  const double own = temperature[grid_.layout().at(cell)];
  const double sign = side == Side::hot ? 1 : -1;
  double square = 0;
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    double slope = 0;
    for (const int wall : {2 * axis, 2 * axis + 1}) {
      const auto [other, weight] = neighbour(cell, wall);
      slope = std::max(slope, sign * weight * (temperature[other] - own));
    }
    square += slope * slope;
  }
  return std::sqrt(square);
}

// A surface that takes heat stands for solid.
ThermalGradient::Advance ThermalGradient::advance(const Field& old_fraction, const Field& fraction,
                                                  const Triple& cell) const {
  const Index own = grid_.layout().at(cell);
  const auto liquid = [&](const Neighbour& at) {
    return at.weight > 0 ? (old_fraction[at.cell] + fraction[at.cell]) / 2 : 0;
  };
  Advance found = {0, true};
  double steepest = -1;
  double squares = 0;
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    const std::array sides = {neighbour(cell, 2 * axis), neighbour(cell, 2 * axis + 1)};
    const double slope = std::abs(liquid(sides[1]) - liquid(sides[0])) / width(cell, axis);
    squares += slope * slope;
    if (slope <= steepest) continue;
    steepest = slope;
    found = {(old_fraction[own] - fraction[own]) * width(cell, axis), false};
    for (const auto [other, weight] : sides) {
      if (other == own) continue;
      found.distance += (old_fraction[other] - fraction[other]) * (2 / weight - width(cell, axis));
      found.outran = found.outran || old_fraction[other] - fraction[other] == 1;
    }
  }
  if (squares > 0) found.distance *= steepest / std::sqrt(squares);
  return found;
}

}  // namespace ingot
