#include "scheme/mass/feeding.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"
#include "solve/linear_solver.hpp"

namespace ingot {
namespace {

enum Balanced { wanted, opening_weight, liquid_weight };

// Liquid is moved at most so many times as fast as the phase change of the moment needs, or as
// would have moved all shrinkage in the time so far. A pocket that melts open then evens out
// without a jet.
constexpr double most_of_present_pace = 4;
constexpr double most_of_mean_pace = 10;

// So little liquid freezes and melts with what flows through it, and a prediction of that would
// swing. Such a cell is fed after the fact, and by only a share of its lack at a time.
constexpr double unforeseen_liquid = 0.012;
constexpr double unforeseen_share = 0.5;

/// From 0 to 1: how far a cell is fed by the prediction.
double foresight(const State& old, Index n) {
  return std::clamp(old.liquid_fraction[n] / unforeseen_liquid - 1, 0.0, 1.0);
}

/// However alike the densities, that shrinkage counts as this share of the casting.
constexpr double least_shrinkage = 0.01;

// The long steps of first order in which a pulled casting settles would swing about a prediction.
bool looks_ahead(const Step& step) { return step.growth > 0 && !step.settles; }

Field find_ceiling(const RegionMap& regions, const Pull& pull, std::span<const Opening> openings) {
  if (pull.speed() == 0) return {};
  Field under(regions.grid().layout());
  for_each_cell(regions.metal(),
                [&](Index n, const Triple& cell) { under[n] = pull.is_followed(n, cell) ? 0 : 1; });
  for (const Opening& opening : openings) {
    if (opening.wall == 2 * pull.axis() + 1) under[opening.cell] = 0;
  }
  regions.grid().halo().exchange(under);
  return under;
}

}  // namespace

Feeding::Feeding(const RegionMap& regions, const Model& model)
    : regions_(regions),
      cells_(regions.cells()),
      material_(model.material),
      pull_(regions, model.pull),
      voids_(regions, model, pull_),
      earlier_(regions.grid().layout(), 1),
      start_(earlier_),
      lagged_(earlier_),
      planned_mass_(regions.grid().layout()),
      demand_(regions.grid().layout()),
      under_ceiling_(find_ceiling(regions, pull_, voids_.openings())),
      history_(regions, model, pull_) {}

bool Feeding::predict(const Layout& melt, const Step& step, const State& old, State& next) {
  next_ = &next.mass;
  const double carried = 1 - step.implicit_share();
  for (const auto [first, end] : melt.spans()) {
    for (Index n = first; n < end; ++n) {
      earlier_[n] = step.growth > 0 ? next.mass[n] : old.mass[n];
      const double gain = step.growth * (old.mass[n] - earlier_[n]);
      start_[n] = old.mass[n] + carried * gain;
      next.mass[n] = std::max(old.mass[n] + gain, old.mass[n] / 2);
      lagged_[n] = step.second_order ? next.mass[n] : old.mass[n];
    }
  }
  if (looks_ahead(step)) history_.carry(step.dt, old, next.mass);
  return looks_ahead(step);
}

// What a cell needs for the solid that it is expected to form.
double Feeding::shrinkage(const State& old, const State& expected, Index n) const {
  const auto solid = [&](const State& state) {
    return state.mass[n] * (1 - reweighed(state.liquid_fraction[n], material_.packing));
  };
  return foresight(old, n) * (1 - 1 / material_.packing) * (solid(expected) - solid(old));
}

// And what it needs besides: what earlier steps left, and its part in a level that moves.
double Feeding::arrears(const State& old, const State& expected, Index n) const {
  const double porosity = voids_.porosity()[n];
  const double ahead = expected.mass[n] - old.mass[n] + voids_.empty_share(expected, n) - porosity;
  const double share = old.liquid_fraction[n] > 0 ? unforeseen_share : 1;
  const double behind = porosity == 0 ? share * voids_.empty_share(old, n) : ahead;
  return std::lerp(behind, ahead, foresight(old, n)) - shrinkage(old, expected, n);
}

double Feeding::share_of_arrears(const Step& step, const State& old, const State& expected) const {
  std::array sums = {0.0, 0.0};
  auto& [all_arrears, all_shrinkage] = sums;
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    if (voids_.openness()[n] == 0) return;
    sums[0] += cells_.volume.at(cell) * std::abs(arrears(old, expected, n));
    sums[1] += cells_.volume.at(cell) * std::abs(shrinkage(old, expected, n));
  });
  sum_over_ranks(regions_.grid().comm(), sums);
  const double whole =
      std::max(std::abs(material_.packing - 1), least_shrinkage) * regions_.metal_volume();
  const double most = most_of_present_pace * all_shrinkage +
                      most_of_mean_pace * whole * step.dt / (step.age + step.dt);
  return std::min(step.dt / step.feeding_time, most / (all_arrears + vanishing));
}

void Feeding::plan_masses(const Step& step, const State& old, const State& expected) {
  const double share = share_of_arrears(step, old, expected);
  const auto plan_cell = [&](Index n, const Triple& cell) {
    if (voids_.openness()[n] > 0) {
      planned_mass_[n] =
          old.mass[n] + shrinkage(old, expected, n) + share * arrears(old, expected, n);
    } else if (pull_.speed() > 0) {
      const double courant = pull_.courant(cell, step.implicit_dt());
      planned_mass_[n] = (start_[n] + courant * planned_mass_[n + pull_.up()]) / (1 + courant);
    }
  };
  pull_.speed() > 0 ? pull_.sweep(planned_mass_, plan_cell)
                    : for_each_cell(regions_.metal(), plan_cell);
}

// What a pocket wants in all comes through its openings. Without any, its own liquid gives it.
// Under a pull an opening serves its own cell first, which may be solid and still needs melt.
void Feeding::balance_pockets() {
  for (Opening& opening : voids_.openings())
    opening.flow = pull_.speed() > 0 ? std::exchange(demand_[opening.cell], 0) : 0;
  Pockets& pockets = voids_.pockets();
  const Field& openness = voids_.openness();
  pockets.for_each_wet([&](Index n, const Triple& cell, std::size_t piece) {
    pockets.add(piece, 0, {demand_[n], 0, cells_.volume.at(cell) * voids_.give(n), 0});
  });
  for (const Opening& opening : voids_.openings()) {
    if (const int piece = pockets.piece_of(opening.cell); piece >= 0)
      pockets.add(piece, 0, {0, opening.area * openness[opening.cell], 0, 0});
  }
  pockets.merge();
  std::size_t known = pockets.pieces();
  double from_each = 0;
  pockets.for_each_wet([&](Index n, const Triple& cell, std::size_t piece) {
    if (std::exchange(known, piece) != piece) {
      const Pockets::Sums& sums = pockets.layers_of(piece).front().sums;
      from_each = sums[opening_weight] > 0 ? 0 : sums[wanted] / sums[liquid_weight];
    }
    demand_[n] -= from_each * cells_.volume.at(cell) * voids_.give(n);
  });
  for (Opening& opening : voids_.openings()) {
    if (const int piece = pockets.piece_of(opening.cell); piece >= 0) {
      const Pockets::Sums& sums = pockets.layers_of(piece).front().sums;
      const double rest =
          sums[wanted] * opening.area * openness[opening.cell] / sums[opening_weight];
      opening.flow += rest;
      demand_[opening.cell] -= rest;
    }
  }
}

void Feeding::measure_speed() {
  std::array drawn = {0.0};
  for_each_cell(regions_.metal(),
                [&](Index n, const Triple& /*cell*/) { drawn[0] += std::abs(demand_[n]); });
  sum_over_ranks(regions_.grid().comm(), drawn);
  const double row = std::ranges::max(regions_.casting().cells());
  speed_ = drawn[0] * regions_.casting().longest_side() / std::sqrt(row * regions_.metal_volume());
}

void Feeding::plan(const Step& step, const State& old, State& next) {
  const State& expected = looks_ahead(step) ? next : old;
  voids_.plan(old, expected);
  plan_masses(step, old, expected);
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    const bool wet = voids_.openness()[n] > 0;
    demand_[n] =
        wet ? cells_.volume.at(cell) * (planned_mass_[n] - start_[n]) / step.implicit_dt() -
                  pull_.gain(planned_mass_, n, cell)
            : 0;
    next.owed[n] = wet && voids_.porosity()[n] == 0 ? 1 : 0;
  });
  balance_pockets();
  measure_speed();
}

Feeding::Inflow Feeding::move_mass(const Step& step, const FaceField& flux, const State& old,
                                   State& next) {
  const Grid& grid = regions_.grid();
  Field& gain = demand_;
  Inflow inflow{};
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    gain[n] = pull_.speed() > 0 ? pull_.gain(planned_mass_, n, cell) : 0;
    if (pull_.leaves(cell)) inflow.net -= pull_.flow(cell) * planned_mass_[n];
  });
  add_convergence(grid.layout(), regions_.metal(), flux, gain);
  for (const Opening& opening : voids_.openings()) {
    gain[opening.cell] += opening.flow;
    inflow = {inflow.net + opening.flow, inflow.melt + opening.flow};
  }
  double emptied = 0;
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    next.mass[n] = start_[n] + step.implicit_dt() * cells_.inverse_volume.at(cell) * gain[n];
    if (!(next.mass[n] > Voids::least_mass / 2)) emptied = 1;
  });
  if (max_over_ranks(grid.comm(), emptied) > 0) {
    throw StepFailure("pressure", "a cell would be emptied", position_of_lowest(grid, next.mass));
  }
  grid.halo().exchange(next.mass);
  history_.carry(step.dt, old, next.mass);
  return inflow;
}

}  // namespace ingot
