#include "observe/freezing_lag.hpp"

#include <cmath>

namespace ingot {
namespace {

// A sharp front that has crossed a depth a leaves a straight profile behind it, and the sensible
// heat missing from that takes a^2 / (2 diffusivity) to make up. The factors that shorten this were
// chosen against resolved solutions; docs/castings.md has the formula.

/// For a cell that is most of the resistance, whose profile then steepens as the front sets out.
constexpr double inner_weight = 3;
/// For latent heat that is spread over more kelvin than the cell is, which rounds the profile.
constexpr double spread_weight = 4;
/// For the cell around an axis.
constexpr double round_share = 0.8;

double latent_spread(const Model& model) {
  const Closure::Landmarks& nominal = model.closure->landmarks();
  const FreezingCurve curve(model.material, *model.closure);
  return (nominal.liquidus - nominal.solidus) *
         (1 - curve.mean_toward(nominal.liquidus, 1, nominal.solidus));
}

}  // namespace

FreezingLag::FreezingLag(const RegionMap& regions, const Model& model, const Outlets& outlets)
    : regions_(regions),
      outlets_(outlets),
      conductivity_(model.material.conductivity.solid(model.closure->landmarks().solidus)),
      diffusivity_(conductivity_ /
                   (model.material.heat_capacity * model.material.packing *
                    model.material.sensible_capacity(model.closure->landmarks().solidus, 0))),
      spread_(latent_spread(model)) {}

double FreezingLag::width_of(const Triple& cell, int axis) const {
  return regions_.grid().domain().width(axis, regions_.grid().start()[axis] + cell[axis]);
}

double FreezingLag::obliqueness(const Triple& cell, int way, double fall,
                                const Field& of_metal) const {
  const Layout& layout = regions_.grid().layout();
  const Index n = layout.at(cell);
  const Index ahead = n + (2 * (way % 2) - 1) * layout.stride(way / 2);
  double sum = 0;
  for (int across = 0; across < layout.dim(); ++across) {
    if (across == way / 2) continue;
    double most = 0;
    for (const Index diagonal : {ahead - layout.stride(across), ahead + layout.stride(across)}) {
      if (regions_.is_metal(diagonal))
        most = std::max(most, 1 - (of_metal[n] - of_metal[diagonal]) / fall);
    }
    const double aspect = std::min(width_of(cell, way / 2) / width_of(cell, across), 1.0);
    sum += std::min(most, 1.0) * aspect * aspect;
  }
  return sum;
}

// Each side that loses heat has a lag of its own, and counts by that heat. A long cell is closed by
// the fronts that cross it the short way, so no front goes further than those that take most heat.
double FreezingLag::lag_of(const Triple& cell, const Temperatures& temperatures) const {
  const Grid& grid = regions_.grid();
  const double own = temperatures.all[grid.layout().at(cell)];
  std::array<std::array<Outlet, 2>, 3> outlets{};
  Point leaving{};
  Point rates{};  // W/m3
  for (int axis = 0; axis < grid.dim(); ++axis) {
    outlets[axis] = outlets_.along(cell, axis, temperatures.all);
    leaving[axis] = std::max(outlets[axis][0].flux, 0.0) + std::max(outlets[axis][1].flux, 0.0);
    rates[axis] = leaving[axis] / width_of(cell, axis);
  }
  const double rate = rates[0] + rates[1] + rates[2] + vanishing;
  const double span = (leaving[0] + leaving[1] + leaving[2]) / rate;
  double lag = 0;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const std::array<Outlet, 2>& sides = outlets[axis];
    const double width =
        (sides[0].depth + sides[1].depth) * std::min(span / width_of(cell, axis), 1.0);
    const bool round = grid.domain().axisymmetric && axis == 0 &&
                       grid.domain().faces[0][grid.start()[0] + cell[0]] == 0;
    const double weight =
        (round ? round_share : 1) / (rate * width_of(cell, axis)) *
        outlets_.steepness(leaving[axis] * width / (2 * conductivity_), own, temperatures.coldest);
    for (int side = 0; side < 2 && weight > 0; ++side) {
      const Outlet& outlet = sides[side];
      if (outlet.flux <= 0) continue;
      const double crossed = width * outlet.flux / leaving[axis];
      const double fall = outlet.flux * crossed / (2 * conductivity_);
      const double beyond = outlet.flux / (outlet.conductance + vanishing);
      const double inner = fall / std::max({own - temperatures.coldest, beyond, fall});
      const double shortening =
          (1 + inner_weight * inner) * (1 + spread_weight * spread_ / (fall + vanishing)) *
          (1 + obliqueness(cell, 2 * axis + side, beyond, temperatures.of_metal));
      lag += weight * outlet.flux * crossed * crossed / (2 * diffusivity_ * shortening);
    }
  }
  return lag;
}

void FreezingLag::add(const State& old, const State& next, double coldest, Field& room,
                      Field& times) const {
  copy_with_corners(regions_, old.temperature, room);
  const double* before = old.liquid_fraction.data();
  const double* after = next.liquid_fraction.data();
  const auto has_frozen = [=](Index n) { return before[n] > 0 && after[n] == 0; };
  for_rare_cells(regions_.metal(), has_frozen, [&](Index n, const Triple& cell) {
    times[n] += lag_of(cell, {old.temperature, room, coldest});
  });
}

}  // namespace ingot
