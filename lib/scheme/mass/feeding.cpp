#include "scheme/mass/feeding.hpp"

#include <cmath>

#include "assembly/convection.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"
#include "solve/linear_solver.hpp"

namespace ingot {
namespace {

enum Balanced { wanted, opening_weight, liquid_weight };

/// Cells in a second: about as fast as melt would fall through the casting.
double filling_rate(const Domain& casting, const Point& gravity) {
  const double weight = std::hypot(gravity[0], gravity[1], gravity[2]);
  return weight > 0 ? std::sqrt(weight / casting.longest_side())
                    : std::numeric_limits<double>::infinity();
}

}  // namespace

Feeding::Feeding(const RegionMap& regions, const Metric& cells, const Model& model)
    : regions_(regions),
      cells_(cells),
      pull_(regions, cells, model.pull),
      voids_(regions, cells, model, pull_),
      fastest_filling_(filling_rate(regions.casting(), model.gravity)),
      planned_mass_(regions.grid().layout()),
      demand_(regions.grid().layout()),
      history_(regions, model, pull_) {}

// A step that is shorter than the last feeds only its share, or the flow would leap. So would it
// if a cavity that has melted open were filled at once.
void Feeding::plan_masses(const Step& step, const State& old) {
  const double share = step.dt < step.last_dt ? step.dt / step.last_dt : 1;
  const double most = step.dt * fastest_filling_;
  const auto plan_cell = [&](Index n, const Triple& cell) {
    if (voids_.openness()[n] > 0) {
      const double lack = voids_.empty_share(old, n) - voids_.porosity()[n];
      planned_mass_[n] = old.mass[n] + std::clamp(share * lack, -most, most);
    } else if (pull_.speed() > 0) {
      const double courant = pull_.courant(cell, step.dt);
      planned_mass_[n] = (old.mass[n] + courant * planned_mass_[n + pull_.up()]) / (1 + courant);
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
    pockets.add(piece, 0, {demand_[n], 0, cells_.volume.at(cell) * openness[n], 0});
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
    demand_[n] -= from_each * cells_.volume.at(cell) * openness[n];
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
  old_mass_ = &old.mass;
  new_mass_ = &next.mass;
  voids_.settle(old);
  plan_masses(step, old);
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    const bool wet = voids_.openness()[n] > 0;
    demand_[n] = wet ? cells_.volume.at(cell) * (planned_mass_[n] - old.mass[n]) / step.dt -
                           pull_.gain(planned_mass_, n, cell)
                     : 0;
    next.owed[n] = wet && voids_.porosity()[n] == 0 ? 1 : 0;
  });
  balance_pockets();
  measure_speed();
}

double Feeding::move_mass(const Step& step, const FaceField& flux, const State& old, State& next) {
  const Grid& grid = regions_.grid();
  Field& gain = demand_;
  double inflow = 0;
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    gain[n] = pull_.speed() > 0 ? pull_.gain(planned_mass_, n, cell) : 0;
    if (pull_.leaves(cell)) inflow -= pull_.flow(cell) * planned_mass_[n];
  });
  add_convergence(grid.layout(), regions_.metal(), flux, gain);
  for (const Opening& opening : voids_.openings()) {
    gain[opening.cell] += opening.flow;
    inflow += opening.flow;
  }
  double emptied = 0;
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    next.mass[n] = old.mass[n] + step.dt * cells_.inverse_volume.at(cell) * gain[n];
    if (!(next.mass[n] > Voids::least_mass / 2)) emptied = 1;
  });
  if (max_over_ranks(grid.comm(), emptied) > 0) {
    throw StepFailure(
        "pressure",
        "no melt can reach this place to follow the metal that leaves it; is the inlet frozen?",
        position_of_lowest(grid, next.mass));
  }
  grid.halo().exchange(next.mass);
  history_.carry(step.dt, old, next.mass);
  return inflow;
}

}  // namespace ingot
