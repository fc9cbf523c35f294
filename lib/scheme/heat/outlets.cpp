#include "scheme/heat/outlets.hpp"

namespace ingot {
namespace {

/// A cell with under this share of the whole fall moves a freezing time by less than half a
/// percent.
constexpr double gentle_fall = 0.005;

Index key_of(Index n, int way) { return 6 * n + way; }

}  // namespace

Outlets::Outlets(const RegionMap& regions, const WallHeat& walls, const Stencil& couplings,
                 double heat_capacity)
    : regions_(regions),
      walls_(walls),
      couplings_(couplings),
      heat_capacity_(heat_capacity),
      has_rims_(regions.grid().layout()) {
  const auto add = [&](Index n, int way, double depth, std::optional<std::size_t> term) {
    if (!regions.is_metal(n)) return;
    rims_.push_back({key_of(n, way), depth, term});
    has_rims_[n] = 1;
  };
  for (const Contact& contact : regions.contacts()) {
    for (const int side : {0, 1})
      add(contact.cells[side], 2 * contact.axis + 1 - side, contact.distance[side], std::nullopt);
  }
  std::size_t term = 0;
  for (const Surface& surface : walls.surfaces()) {
    for (const Surface::Face& face : surface.faces) add(face.cell, face.way, face.distance, term++);
    if (surface.condition->kind == Thermal::flux) continue;
    for (const auto& [time, value] : surface.condition->value.points)
      coldest_surroundings_ = std::min(coldest_surroundings_, value);
  }
  std::ranges::stable_sort(rims_, {}, &Rim::key);
}

std::span<const Outlets::Rim> Outlets::rims(Index n, int way) const {
  if (has_rims_[n] == 0) return {};
  return {std::ranges::lower_bound(rims_, key_of(n, way), {}, &Rim::key),
          std::ranges::upper_bound(rims_, key_of(n, way), {}, &Rim::key)};
}

std::array<Outlet, 2> Outlets::along(const Triple& cell, int axis, const Field& temperature) const {
  const Grid& grid = regions_.grid();
  const Index n = grid.layout().at(cell);
  const Index stride = grid.layout().stride(axis);
  std::array<Outlet, 2> both{};
  for (const int side : {0, 1}) {
    const double coupling = -couplings_.lower(axis)[n + side * stride];
    Outlet& outlet = both[side];
    outlet = {coupling * (temperature[n] - temperature[n + (2 * side - 1) * stride]), coupling,
              grid.domain().width(axis, grid.start()[axis] + cell[axis]) / 2};
    for (const Rim& rim : rims(n, 2 * axis + side)) {
      outlet.depth = rim.depth;
      if (!rim.term) continue;
      outlet.flux -= walls_.terms()[*rim.term].inflow(temperature);
      outlet.conductance += walls_.terms()[*rim.term].conductance;
    }
    Triple face = cell;
    face[axis] += side;
    const double area = regions_.cells().area[axis].at(face);
    for (double* amount : {&outlet.flux, &outlet.conductance})
      *amount *= area > 0 ? heat_capacity_ / area : 0;
  }
  return both;
}

double Outlets::steepness(double fall, double own, double coldest) const {
  const double whole = own - std::min(coldest, coldest_surroundings_);
  return fall > 0 ? std::clamp(fall / (gentle_fall * std::max(whole, fall)) - 1, 0.0, 1.0) : 0;
}

}  // namespace ingot
