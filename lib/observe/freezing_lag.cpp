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

double FreezingLag::obliqueness(Index n, int way, double fall, const Field& of_metal) const {
  const Layout& layout = regions_.grid().layout();
  const Index ahead = n + (2 * (way % 2) - 1) * layout.stride(way / 2);
  double sum = 0;
  for (int across = 0; across < layout.dim(); ++across) {
    if (across == way / 2) continue;
    double most = 0;
    for (const Index diagonal : {ahead - layout.stride(across), ahead + layout.stride(across)}) {
      if (regions_.is_metal(diagonal))
        most = std::max(most, 1 - (of_metal[n] - of_metal[diagonal]) / fall);
    }
    sum += std::min(most, 1.0);
  }
  return sum;
}

// Each side that loses heat has a lag of its own, and counts by that heat.
double FreezingLag::lag_of(const Triple& cell, const Temperatures& temperatures) const {
  const Grid& grid = regions_.grid();
  const Index n = grid.layout().at(cell);
  const double whole_fall = temperatures.all[n] - temperatures.coldest;
  double weighted = 0;
  double all = 0;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const std::array<Outlet, 2> sides = outlets_.along(cell, axis, temperatures.all);
    const double leaving = std::max(sides[0].flux, 0.0) + std::max(sides[1].flux, 0.0);
    const double width = sides[0].depth + sides[1].depth;
    const bool round = grid.domain().axisymmetric && axis == 0 &&
                       grid.domain().faces[0][grid.start()[0] + cell[0]] == 0;
    const double weight =
        (round ? round_share : 1) * outlets_.steepness(leaving * width / (2 * conductivity_),
                                                       temperatures.all[n], temperatures.coldest);
    all += leaving;
    for (int side = 0; side < 2 && weight > 0; ++side) {
      const Outlet& outlet = sides[side];
      if (outlet.flux <= 0) continue;
      const double crossed = width * outlet.flux / leaving;
      const double fall = outlet.flux * crossed / (2 * conductivity_);
      const double beyond = outlet.flux / (outlet.conductance + vanishing);
      const double inner = fall / std::max({whole_fall, beyond, fall});
      const double shortening =
          (1 + inner_weight * inner) * (1 + spread_weight * spread_ / (fall + vanishing)) *
          (1 + obliqueness(n, 2 * axis + side, beyond, temperatures.of_metal));
      weighted += weight * outlet.flux * crossed * crossed / (2 * diffusivity_ * shortening);
    }
  }
  return weighted / (all + vanishing);
}

void FreezingLag::add(const State& old, const State& next, double coldest, Field& room,
                      Field& times) const {
  for (const Row& row : regions_.metal())
    std::copy_n(&old.temperature[row.start], row.length, &room[row.start]);
  regions_.grid().halo().exchange_with_corners(room);
  const double* before = old.liquid_fraction.data();
  const double* after = next.liquid_fraction.data();
  const auto has_frozen = [=](Index n) { return before[n] > 0 && after[n] == 0; };
  for_rare_cells(regions_.metal(), has_frozen, [&](Index n, const Triple& cell) {
    times[n] += lag_of(cell, {old.temperature, room, coldest});
  });
}

}  // namespace ingot
