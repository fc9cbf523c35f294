#include "scheme/heat/stiff_cells.hpp"

#include "petsc/collective.hpp"
#include "solve/solver_choices.hpp"

namespace ingot {
namespace {

/// A mould is slow if its diffusivity is at most this many times that of the largest mould.
constexpr double like_diffusivity = 1.5;

// With z the implicit share of a step times a rate of decay, the backward difference with predicted
// fluxes is stable up to z = 8/9. After one sweep that is damped by the largest z, it is up to 3.3.
constexpr double most_undamped = 0.8;
constexpr double most_damped = 2.8;

/// dH/dT in the metal's units for each slow mould, and 0 for other regions.
std::vector<double> slow_capacities(const RegionMap& regions, const Model& model) {
  const auto capacity = [&](int region) {
    const Conductor& solid = model.regions[region].solid;
    return solid.density * solid.specific_heat.least();
  };
  const auto diffusivity = [&](int region) {
    return model.regions[region].solid.conductivity.largest() / capacity(region);
  };
  std::vector<int> moulds;
  for (int region = 1; region < regions.count(); ++region) {
    if (regions.role_of(region) == Role::mould) moulds.push_back(region);
  }
  std::vector<double> capacities(regions.count());
  const auto largest =
      std::ranges::max_element(moulds, {}, [&](int region) { return regions.volume_of(region); });
  for (const int region : moulds) {
    if (diffusivity(region) <= like_diffusivity * diffusivity(*largest))
      capacities[region] = capacity(region) / model.material.heat_capacity;
  }
  return capacities;
}

Field mark_stiff(const RegionMap& regions, const std::vector<double>& slow) {
  const Layout& layout = regions.grid().layout();
  Field stiff(layout);
  for_each_cell(layout.rows(), [&](Index n, const Triple& /*cell*/) {
    stiff[n] = regions.role(n) != Role::outside && slow[regions.at(n)] == 0 ? 1 : 0;
  });
  for (const Contact& contact : regions.contacts()) {
    const auto [below, above] = contact.cells;
    if (regions.role(below) != Role::outside && regions.role(above) != Role::outside)
      stiff[below] = stiff[above] = 1;
  }
  regions.grid().halo().exchange(stiff);
  return stiff;
}

}  // namespace

std::unique_ptr<StiffCells> StiffCells::find(const RegionMap& regions, const Model& model,
                                             const BodyMap& bodies) {
  const std::vector<double> slow = slow_capacities(regions, model);
  if (std::ranges::max(slow) == 0 || model.pull > 0 || needs_whole_box("energy")) return nullptr;
  const Field stiff = mark_stiff(regions, slow);
  std::array count = {0.0};
  for_each_cell(regions.grid().layout().rows(),
                [&](Index n, const Triple& /*cell*/) { count[0] += stiff[n]; });
  sum_over_ranks(regions.grid().comm(), count);
  if (2 * count[0] > regions.grid().domain().cell_count()) return nullptr;
  return std::make_unique<StiffCells>(regions, model, bodies, stiff);
}

StiffCells::StiffCells(const RegionMap& regions, const Model& model, BodyMap bodies,
                       const Field& stiff)
    : regions_(regions),
      grid_(regions.grid(), regions.grid().layout().cropped([&](Index n) { return stiff[n] > 0; })),
      bodies_(std::move(bodies)),
      least_capacities_(slow_capacities(regions, model)) {
  const Layout& layout = grid_.layout();
  // What is left of a slow mould is a skin, which needs no coarse grids.
  for (Index n = 0; !bodies_.of_cell.empty() && n < layout.padded_cells(); ++n) {
    if (least_capacities_[regions.at(n)] > 0) bodies_.of_cell[n] = BodyMap::most;
  }
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    for (int index = 0; index <= 2 * layout.dim(); ++index) {
      if (stiff[n] * stiff[layout.at(reached_by(index, cell))] == 0) loose_[index].push_back(n);
    }
  });
  const Metric& cells = regions.cells();
  for_each_cell(regions.moulds(), [&](Index n, const Triple& cell) {
    if (stiff[n] > 0) return;
    if (others_.empty() || others_.back().end() != n)
      others_.push_back({n, 0, 0, cell[0], cell[1], cell[2]});
    ++others_.back().length;
    double conductance = 0;
    for (int axis = 0; axis < layout.dim(); ++axis) {
      conductance += cells.conductance[axis].at(cell) +
                     cells.conductance[axis].at(reached_by(2 + 2 * axis, cell));
    }
    const double diffusivity = model.regions[regions.at(n)].solid.conductivity.largest() /
                               (model.material.heat_capacity * least_capacities_[regions.at(n)]);
    fastest_decay_ =
        std::max(fastest_decay_, 2 * diffusivity * conductance * cells.inverse_volume.at(cell));
  });
  fastest_decay_ = max_over_ranks(grid_.comm(), fastest_decay_);
}

std::optional<double> StiffCells::damping(double dt, std::span<const WallFace> walls) const {
  if (dt * fastest_decay_ > most_damped) return std::nullopt;
  double through_wall = 0;
  for (const WallFace& face : walls) {
    const double capacity = least_capacities_[regions_.at(face.cell)];
    if (capacity == 0) continue;
    const double volume = regions_.cells().volume.at(grid_.layout().cell_of(face.cell));
    through_wall = std::max(through_wall, face.conductance / (capacity * volume));
  }
  // A cell in a corner has a wall on each axis.
  const double decay =
      dt * (fastest_decay_ + grid_.dim() * max_over_ranks(grid_.comm(), through_wall));
  if (decay > most_damped) return std::nullopt;
  return decay > most_undamped ? decay : 0;
}

void StiffCells::cut_loose(Stencil& matrix, Field& rhs) const {
  for (int index = 0; index <= 2 * grid_.dim(); ++index) {
    double* entries = index == 0 ? rhs.data() : matrix.diagonal(index);
    for (const Index n : loose_[index]) entries[n] = 0;
  }
}

}  // namespace ingot
