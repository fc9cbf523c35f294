#include "scheme/heat/wall_heat.hpp"

#include <cmath>

#include "grid/outside_shares.hpp"

namespace ingot {
namespace {

/// A condition that covers less of a face than this only touches it, through rounding.
constexpr double least_share = 1e-12;

/// The slope of a film's law is taken over this share of the way to the ambient temperature.
constexpr double slope_span = 1e-4;

/// The share of a cell's wall face that a patch covers.
double coverage(const Grid& grid, const Patch& patch, int normal, const Triple& cell) {
  const Domain& domain = grid.domain();
  double share = 1;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    if (axis == normal) continue;
    const double* face = &domain.faces[axis][grid.start()[axis] + cell[axis]];
    const double low = std::max(face[0], patch.from[axis]);
    const double high = std::min(face[1], patch.to[axis]);
    share *= std::max(high - low, 0.0) / (face[1] - face[0]);
    if (axis == 0) share *= domain.girth(low + high) / domain.girth(face[0] + face[1]);
  }
  return share;
}

Surface surface_of(const RegionMap& regions, const Model& model, int region,
                   std::span<const OutsideShares> shares) {
  Surface surface = {&model.regions[region].surface, surface_of_region(region), {}};
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const Contact& contact = regions.contacts()[index];
    const int inner = regions.role(contact.cells[0]) == Role::outside ? 1 : 0;
    const auto share = shares[index].find(region);
    if (share == shares[index].end() || !regions.owns(contact, inner)) continue;
    surface.faces.push_back(
        {contact.cells[inner], share->second * regions.cells().area[contact.axis].at(contact.cell),
         contact.distance[inner], contact.exposure(), 2 * contact.axis + 1 - inner});
  }
  return surface;
}

}  // namespace

std::vector<WallPart> parts_of_wall(const RegionMap& regions, const Wall& wall, int index) {
  std::vector<WallPart> parts;
  const Grid& grid = regions.grid();
  const int axis = index / 2;
  const auto add = [&](const auto& owner, std::optional<std::size_t> patch, const auto& share_of) {
    if (owner.thermal.kind == Thermal::adiabatic && !owner.inlet.open) return;
    Surface& surface =
        parts.emplace_back(WallPart{{&owner.thermal, index, {}, patch}, &owner.inlet}).surface;
    for_each_cell(grid.wall_rows(index), [&](Index n, Triple cell) {
      const double share = share_of(cell);
      const double distance = grid.domain().width(axis, grid.start()[axis] + cell[axis]) / 2;
      if (share <= least_share || regions.role(n) == Role::outside) return;
      cell[axis] += index % 2;
      surface.faces.push_back({n, share * regions.cells().area[axis].at(cell), distance, 1, index});
    });
  };
  std::size_t number = 0;
  for (const Patch& patch : wall.patches) {
    add(patch, number++, [&](const Triple& cell) { return coverage(grid, patch, axis, cell); });
  }
  add(wall, std::nullopt, [&](const Triple& cell) {
    double rest = 1;
    for (const Patch& patch : wall.patches) rest -= coverage(grid, patch, axis, cell);
    return rest;
  });
  return parts;
}

std::vector<Surface> find_surfaces(const RegionMap& regions, const Model& model) {
  std::vector<Surface> surfaces;
  std::size_t earlier_patches = 0;
  for (int wall = 0; wall < 2 * regions.grid().dim(); ++wall) {
    for (WallPart& part : parts_of_wall(regions, model.walls[wall], wall)) {
      if (part.surface.patch) *part.surface.patch += earlier_patches;
      if (part.surface.condition->kind != Thermal::adiabatic)
        surfaces.push_back(std::move(part.surface));
    }
    earlier_patches += model.walls[wall].patches.size();
  }
  const std::vector<OutsideShares> shares = find_outside_shares(regions);
  for (int region = 1; region < regions.count(); ++region) {
    if (model.regions[region].surface.kind != Thermal::adiabatic)
      surfaces.push_back(surface_of(regions, model, region, shares));
  }
  return surfaces;
}

WallHeat::WallHeat(const RegionMap& regions, const Model& model, const Conduction& conduction)
    : conduction_(conduction),
      layout_(regions.grid().layout()),
      cells_(regions.cells()),
      heat_capacity_(model.material.heat_capacity),
      latent_(model.material.heat.latent()),
      surfaces_(find_surfaces(regions, model)) {
  for (const Surface& surface : surfaces_) {
    for (const Surface::Face& face : surface.faces) terms_.push_back({face.cell, surface.wall});
    follow_temperature_ = follow_temperature_ || surface.condition->film.follows_temperature();
  }
}

void WallHeat::linearise(const FilmLaw& film, const Surface& surface, const Surface::Face& face,
                         const State& state, WallFace& term) const {
  const double scale = face.area / heat_capacity_;
  const double ambient = term.outside;
  const double plain = face.distance / conduction_.conductivity(state, face.cell);
  double resistance = plain;
  const double excess = state.temperature[face.cell] - ambient;
  const auto conductance_at = [&](double share) {
    return scale * film.conductance({ambient + share * excess, resistance}, {ambient, 0},
                                    conduction_.phase_of(state, face.cell), face.area_share);
  };
  const auto in_series = [&] {
    return surface.condition->kind == Thermal::exchange ? conductance_at(1) : scale / resistance;
  };
  term.conductance = in_series();
  resistance = conduction_.resistance_to(state, face.cell, face.distance, plain,
                                         {ambient, scale / term.conductance - plain});
  if (resistance != plain) term.conductance = in_series();
  if (!surface.condition->film.follows_temperature()) return;
  // Where h rises steeply, as in boiling, long steps would swing unless its slope is implicit.
  const double slope =
      (term.conductance - (1 - slope_span) * conductance_at(1 - slope_span)) / slope_span;
  if (slope <= term.conductance) return;
  term.outside = ambient + excess * (1 - term.conductance / slope);
  term.conductance = slope;
}

template <class Wanted, class Visit>
void WallHeat::find_terms(const Step& step, const State& state, Wanted wanted, Visit visit) const {
  std::size_t end = 0;
  for (const Surface& surface : surfaces_) {
    std::size_t index = std::exchange(end, end + surface.faces.size());
    const ThermalCondition& condition = *surface.condition;
    if (!wanted(condition)) continue;
    const double value = condition.kind == Thermal::flux
                             ? rate_over(step, condition.value)
                             : condition.value.at_end(step.time, step.dt);
    const FilmLaw film(condition.film, step);
    for (const Surface::Face& face : surface.faces) {
      WallFace term = {face.cell, surface.wall};
      if (condition.kind == Thermal::flux) {
        term.supply = face.area / heat_capacity_ * face.area_share * value;
      } else {
        term.outside = value;
        linearise(film, surface, face, state, term);
      }
      if (!factors_.empty()) term.conductance *= factors_[index];
      visit(index++, term);
    }
  }
}

void WallHeat::prepare(const Step& step, const State& state) {
  find_terms(
      step, state, [](const ThermalCondition& /*condition*/) { return true; },
      [&](std::size_t index, const WallFace& term) { terms_[index] = term; });
}

void WallHeat::set_factor(std::size_t term, double factor) {
  factors_.resize(terms_.size(), 1);
  terms_[term].conductance *= factor / std::exchange(factors_[term], factor);
}

void WallHeat::follow_fraction(const Step& step, const State& state, const Field& capacity,
                               double most) {
  auto next = terms_.begin();
  for (const Surface& surface : surfaces_) {
    const FilmLaw film(surface.condition->film, step);
    const double ambient = surface.condition->value.at_end(step.time, step.dt);
    for (const Surface::Face& face : surface.faces) {
      WallFace& term = *next++;
      const double fraction = state.liquid_fraction[face.cell];
      if (surface.condition->kind != Thermal::exchange || fraction == 0 || fraction == 1) continue;
      const double temperature = state.temperature[face.cell];
      const FilmLaw::Side inner = {temperature,
                                   face.distance / conduction_.conductivity(state, face.cell)};
      const auto loss_at = [&](double liquid) {
        return face.area / heat_capacity_ * (temperature - ambient) *
               film.conductance(inner, {ambient, 0},
                                {liquid, conduction_.phase_of(state, face.cell).curve},
                                face.area_share);
      };
      const double slope = (loss_at(fraction + slope_span) - loss_at(fraction)) / slope_span *
                           (std::min(capacity[face.cell], most) - 1) / latent_;
      if (slope <= 0) continue;
      term.outside =
          (term.conductance * term.outside + slope * temperature) / (term.conductance + slope);
      term.conductance += slope;
    }
  }
}

void WallHeat::add_patch_flows(const Field& temperature, std::span<double> flows) const {
  std::size_t end = 0;
  for (const Surface& surface : surfaces_) {
    std::size_t index = std::exchange(end, end + surface.faces.size());
    for (; surface.patch && index < end; ++index)
      flows[*surface.patch] += terms_[index].inflow(temperature);
  }
}

double WallHeat::mismatch(const Step& step, const State& state) const {
  double most = 0;
  if (!follow_temperature_) return most;
  find_terms(
      step, state,
      [](const ThermalCondition& condition) { return condition.film.follows_temperature(); },
      [&](std::size_t index, const WallFace& now) {
        const WallFace& used = terms_[index];
        const double storage = cells_.volume.at(layout_.cell_of(now.cell)) / step.dt;
        most = std::max(most,
                        std::abs(now.inflow(state.temperature) - used.inflow(state.temperature)) /
                            (storage + std::max(now.conductance, used.conductance)));
      });
  return most;
}

}  // namespace ingot
