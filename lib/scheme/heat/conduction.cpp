#include "scheme/heat/conduction.hpp"

#include <cmath>
#include <numbers>

#include "assembly/diffusion.hpp"

namespace ingot {
namespace {

bool varies_in_metal(const Material& metal) {
  return metal.shrinks() || metal.conductivity.differs_by_phase() ||
         metal.conductivity.varies_with_temperature();
}

/// Multigrid is not slowed by a jump in conductivity of up to this factor.
constexpr double like_conductivity = 2;

/// The Fourier number by which heat has spread evenly through a mould's first cell. With it, a
/// plate of two cells in sand draws its heat within 7% of the exact time, wherever the grid falls.
constexpr double spreading_fourier = 0.5;

/// A grid line that only touches a surface counts as crossing it at this cosine.
constexpr double least_squareness = 1e-6;

/// Between two cells whose liquid fractions differ by less than this, the mush is resolved, and its
/// conductivity is their mean. From twice this it is Kirchhoff's.
constexpr double resolved_jump = 0.03;

/// The temperature of a surface and the conductivity up to it depend on each other, but weakly.
constexpr int surface_passes = 3;

bool conduct_as_one(const Model& model, int one, int other) {
  const auto conductivity = [&](int region) {
    return model.regions[region].role == Role::metal
               ? model.material.conductivity.solid.largest()
               : model.regions[region].solid.conductivity.largest();
  };
  return std::abs(std::log(conductivity(one) / conductivity(other))) <
             std::log(like_conductivity) &&
         !find_interface(model, {one, other});
}

}  // namespace

BodyMap find_bodies(const RegionMap& regions, const Model& model) {
  std::vector<std::vector<int>> members = {{0}};
  std::vector<int> body_of(regions.count());
  for (int region = 1; region < regions.count(); ++region) {
    if (regions.role_of(region) == Role::outside) continue;
    int& body = body_of[region];
    const auto fits = [&](int member) { return conduct_as_one(model, region, member); };
    while (regions.role_of(region) == Role::mould && body < std::ssize(members) &&
           body + 1 < BodyMap::most && !std::ranges::all_of(members[body], fits))
      ++body;
    if (body == std::ssize(members)) members.emplace_back();
    members[body].push_back(region);
  }
  if (members.size() == 1) return {};
  const Layout& layout = regions.grid().layout();
  BodyMap bodies = {static_cast<int>(members.size()), BasicField<std::uint8_t>(layout)};
  for (Index n = 0; n < layout.padded_cells(); ++n)
    bodies.of_cell[n] = regions.role(n) == Role::outside ? BodyMap::most : body_of[regions.at(n)];
  return bodies;
}

std::optional<std::array<int, 2>> find_interface(const Model& model,
                                                 const std::array<int, 2>& regions) {
  for (auto index = static_cast<int>(model.interfaces.size()) - 1; index >= 0; --index) {
    const auto& [first, second] = model.interfaces[index].sides;
    for (int near = 0; near < 2; ++near) {
      if (std::ranges::count(first, regions[near]) > 0 &&
          std::ranges::count(second, regions[1 - near]) > 0)
        return {{index, near}};
    }
  }
  return std::nullopt;
}

bool Conduction::is_uniform(const Model& model) {
  return model.regions.size() == 1 && !varies_in_metal(model.material) &&
         !model.numerics.eddy_viscosity;
}

Conduction::Conduction(const RegionMap& regions, const Model& model, const Eddies* eddies)
    : regions_(regions),
      cells_(regions.cells()),
      model_(model),
      eddies_(eddies),
      curve_(model.material, *model.closure),
      by_phase_(model.material.conductivity.differs_by_phase()),
      melt_(regions.around_metal()),
      steps_(regions, model),
      varies_(varies_in_metal(model.material) || eddies != nullptr || model.has(Role::mould) ||
              steps_.exist()) {
  for (Index n = 0; n < regions.grid().layout().padded_cells(); ++n) {
    if (n == 0 || regions.at(n) != regions.at(n - 1)) runs_.push_back({n, n});
    ++runs_.back().end;
  }
  for (const Interface& gap : model.interfaces) joints_.push_back({&gap.film, {}});
  joints_.push_back({nullptr, {}});
  for (const Contact& contact : regions.contacts()) {
    const auto [below, above] = contact.cells;
    if (regions.role(below) == Role::outside || regions.role(above) == Role::outside) continue;
    const auto gap = find_interface(model, {regions.at(below), regions.at(above)});
    (gap ? joints_[(*gap)[0]] : joints_.back()).faces.emplace_back(contact, gap ? (*gap)[1] : 0);
  }
}

double Conduction::conductivity(const State& state, Index n) const {
  const double temperature = state.temperature[n];
  switch (regions_.role(n)) {
    case Role::metal:
      return model_.material.conductivity.mixed(temperature, state.liquid_fraction[n]) *
             (model_.material.shrinks()
                  ? state.mass[n] / model_.material.full_mass(state.liquid_fraction[n])
                  : 1);
    case Role::mould:
      return model_.regions[regions_.at(n)].solid.conductivity(temperature);
    default:
      return 0;
  }
}

double Conduction::gain_toward(const State& state, Index n, double temperature) const {
  const double own = state.temperature[n];
  const double fraction = state.liquid_fraction[n];
  const double mean = curve_.mean_toward(own, fraction, temperature);
  if (mean == fraction) return 0;
  const PhaseTables& phases = model_.material.conductivity;
  return conductivity(state, n) * (phases.mixed(own, mean) / phases.mixed(own, fraction) - 1);
}

double Conduction::resistance_to(const State& state, Index n, double depth, double plain,
                                 const FilmLaw::Side& beyond) const {
  double resistance = plain;
  for (int pass = 0; by_phase_ && regions_.is_metal(n) && pass < surface_passes; ++pass) {
    const double surface = std::lerp(state.temperature[n], beyond.temperature,
                                     resistance / (resistance + beyond.resistance));
    const double gain = gain_toward(state, n, surface);
    if (gain == 0) return plain;
    resistance = 1 / (1 / plain + gain / depth);
  }
  return resistance;
}

// Steady conduction between two temperatures sees the mean conductivity over their range
// (Kirchhoff). Across a thin front that is far from the mean of the two cells.
void Conduction::couple_across_fronts(const State& state, const Field& diffusivity,
                                      Stencil& matrix) const {
  const Field& fraction = state.liquid_fraction;
  for (int axis = 0; axis < melt_.dim(); ++axis) {
    for (const Row row : melt_.face_rows(axis)) {
      const auto share = cells_.lower_share[axis].along(row);
      const auto conductance = cells_.conductance[axis].along(row);
      for (Index n = row.start; n < row.end(); ++n) {
        const Index back = n - melt_.stride(axis);
        const double jump = std::abs(fraction[n] - fraction[back]);
        if (jump <= resolved_jump || conductance[n] == 0) continue;
        if (!regions_.is_metal(n) || !regions_.is_metal(back)) continue;
        const double weight =
            std::min(jump / resolved_jump - 1, 1.0) / model_.material.heat_capacity;
        const auto on_the_way = [&](Index from, Index to) {
          return diffusivity[from] + weight * gain_toward(state, from, state.temperature[to]);
        };
        matrix.lower(axis)[n] = -conductance[n] / (share[n] / on_the_way(back, n) +
                                                   (1 - share[n]) / on_the_way(n, back));
      }
    }
  }
}

void Conduction::find_cells(const State& state, Field& diffusivity) const {
  const Material& metal = model_.material;
  const double scale = 1 / metal.heat_capacity;
  const PhasePair phases = {scale * metal.conductivity.solid(0),
                            scale * metal.conductivity.liquid(0)};
  const bool two_values = !metal.shrinks() && !metal.conductivity.varies_with_temperature();
  for (const auto [first, end] : runs_) {
    if (regions_.role(first) == Role::mould) {
      model_.regions[regions_.at(first)].solid.conductivity.values_at(
          std::span(&state.temperature[first], end - first), scale, &diffusivity[first]);
    } else if (regions_.is_metal(first) && two_values) {
      for (Index n = first; n < end; ++n) diffusivity[n] = phases.mixed(state.liquid_fraction[n]);
    } else {
      for (Index n = first; n < end; ++n) diffusivity[n] = scale * conductivity(state, n);
    }
    for (Index n = first; eddies_ != nullptr && n < end; ++n)
      diffusivity[n] += eddies_->diffusivity(n);
  }
}

// Soon after pouring, the heat in a mould lies in a layer thinner than its first cell, and the
// exact flux is that through a depth of sqrt(pi a t). That depth grows to the middle of the cell's
// true volume, and at last to its centre.
double Conduction::depth_of(const Contact& contact, int side, const State& state,
                            double age) const {
  const Index n = contact.cells[side];
  const double distance = contact.distance[side];
  if (regions_.is_metal(n) || !regions_.is_metal(contact.cells[1 - side])) return distance;
  const Conductor& mould = model_.regions[regions_.at(n)].solid;
  const double temperature = state.temperature[n];
  const double spread =
      age * mould.conductivity(temperature) / (mould.density * mould.specific_heat(temperature));
  const Grid& grid = regions_.grid();
  const double width = grid.domain().width(
      contact.axis, grid.start()[contact.axis] + contact.cell[contact.axis] - 1 + side);
  const auto& [x, y, z] = contact.normal;
  const double squareness = std::max(contact.area_share, least_squareness);
  const double layer = width * std::max({std::abs(x), std::abs(y), std::abs(z)});
  const double along_normal = distance * squareness;
  const double young = std::exp(-spread / (spreading_fourier * layer * layer));
  const double middle = std::lerp(along_normal, along_normal / 2 + layer / 4, young);
  const double depth =
      -middle / squareness * std::expm1(-std::sqrt(std::numbers::pi * spread) / middle);
  if (!grid.domain().axisymmetric || contact.axis != 0) return depth;
  // Along a radius the heat spreads over a changing area. At first the cell's volume accounts for
  // that.
  const double radius = grid.domain().faces[0][grid.start()[0] + contact.cell[0]] + contact.offset;
  return depth * radius / (radius + (1 - young) * (side - 0.5) * depth);
}

double Conduction::conductance_of(const Contact& contact, int near, const FilmLaw* film,
                                  const Step& step, const State& state,
                                  const Field& diffusivity) const {
  std::array<FilmLaw::Side, 2> sides{};
  for (int side = 0; side < 2; ++side) {
    const Index n = contact.cells[side];
    sides[side] = {state.temperature[n], depth_of(contact, side, state, step.age + step.dt) /
                                             (model_.material.heat_capacity * diffusivity[n])};
    if (!regions_.is_metal(n)) sides[side].resistance /= contact.stretch;
  }
  const auto in_series = [&] {
    return film != nullptr
               ? film->conductance(sides[near], sides[1 - near],
                                   phase_of(state, contact.cells[near]), contact.exposure())
               : 1 / (sides[0].resistance + sides[1].resistance);
  };
  const double conductance = in_series();
  const int inner = regions_.is_metal(contact.cells[0]) ? 0 : 1;
  const double plain = sides[inner].resistance;
  sides[inner].resistance =
      resistance_to(state, contact.cells[inner], contact.distance[inner], plain,
                    {sides[1 - inner].temperature, 1 / conductance - plain});
  return sides[inner].resistance == plain ? conductance : in_series();
}

void Conduction::find_couplings(const Step& step, const State& state, Field& in_cells,
                                Stencil& matrix) const {
  find_cells(state, in_cells);
  couple_in_series(regions_.grid().layout(), cells_, in_cells, matrix);
  if (by_phase_) couple_across_fronts(state, in_cells, matrix);
  const double heat_capacity = model_.material.heat_capacity;
  for (const Joint& joint : joints_) {
    std::optional<FilmLaw> film;
    if (joint.film != nullptr) film.emplace(*joint.film, step);
    for (const auto& [contact, near] : joint.faces) {
      const double conductance =
          conductance_of(contact, near, film ? &*film : nullptr, step, state, in_cells);
      matrix.lower(contact.axis)[contact.cells[1]] =
          -cells_.conductance[contact.axis].at(contact.cell) *
          (conductance * (contact.distance[0] + contact.distance[1]) / heat_capacity);
    }
  }
  steps_.widen(state.temperature, in_cells, matrix);
}

void Conduction::add_gap_flows(const Stencil& couplings, const Field& temperature,
                               std::span<double> flows) const {
  for (std::size_t gap = 0; gap < flows.size(); ++gap) {
    for (const auto& [contact, near] : joints_[gap].faces) {
      if (!regions_.owns(contact, near)) continue;
      flows[gap] += couplings.lower(contact.axis)[contact.cells[1]] *
                    (temperature[contact.cells[1 - near]] - temperature[contact.cells[near]]);
    }
  }
}

}  // namespace ingot
