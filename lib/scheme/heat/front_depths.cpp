#include "scheme/heat/front_depths.hpp"

#include "alloy/roots.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Of a cell's width, for the weaker of two fronts.
constexpr double least_front_share = 0.02;
constexpr double front_share_accuracy = 1e-10;

}  // namespace

FrontDepths::FrontDepths(Workspace& work, const Model& model, const Conduction& conduction,
                         WallHeat& walls, Stencil& couplings)
    : work_(work),
      conduction_(conduction),
      walls_(walls),
      couplings_(couplings),
      outlets_(work.regions, walls, couplings, model.material.heat_capacity) {}

bool FrontDepths::matter_to(const Model& model) {
  return model.numerics.fronts_within_cells && model.pull == 0 &&
         (model.has(Role::mould) || model.has(Role::outside));
}

bool FrontDepths::forget() {
  walls_.forget_factors();
  const bool any = !corrections_.empty();
  corrections_.clear();
  return any;
}

std::array<double, 2> FrontDepths::factors_of(const std::array<Outlet, 2>& sides,
                                              const State& state, Index n, double coldest) const {
  const double width = sides[0].depth + sides[1].depth;
  const double released = sides[0].flux + sides[1].flux;
  if (released <= 0) return {1, 1};
  const bool meet = sides[0].flux > 0 && sides[1].flux > 0;
  if (!meet && sides[0].depth == sides[1].depth) return {1, 1};
  const double own = state.temperature[n];
  const double plain = conduction_.conductivity(state, n);
  const Outlet& main = sides[0].flux > sides[1].flux ? sides[0] : sides[1];
  const double conductivity =
      conduction_.conductivity_toward(state, n, own - main.flux * main.depth / plain);
  const double weight = std::min(released / main.flux, 1.0) *
                        outlets_.steepness(released * width / (2 * conductivity), own, coldest);
  if (weight == 0) return {1, 1};
  const auto factor = [&](int side, double share) {
    const Outlet& outlet = sides[side];
    const double inner = std::min(outlet.conductance * outlet.depth / conductivity, 1.0);
    return outlet.flux > 0 ? 1 / (1 + weight * inner * (share * width / (2 * outlet.depth) - 1))
                           : 1;
  };
  if (!meet) return {factor(0, 1), factor(1, 1)};
  // Each front takes a share of the width that is its share of the heat.
  const auto excess = [&](double lower) {
    const double down = sides[0].flux * factor(0, lower);
    return lower - down / (down + sides[1].flux * factor(1, 1 - lower));
  };
  const double lower = root_near(excess, sides[0].flux / released, least_front_share,
                                 {least_front_share, 1 - least_front_share}, front_share_accuracy);
  return {factor(0, lower), factor(1, 1 - lower)};
}

// A face between two ranks is in the couplings of both.
void FrontDepths::add_those_of_ghosts() {
  const Layout& layout = work_.layout;
  const std::size_t owned = corrections_.size();
  const Loan factors = work_.fields.borrow("factors of fronts");
  for (int way = 0; way < 2 * layout.dim(); ++way) {
    factors->fill(1);
    for (std::size_t index = 0; index < owned; ++index) {
      const Correction& correction = corrections_[index];
      if (correction.way == way) (*factors)[correction.cell] = correction.factor;
    }
    work_.grid.halo().exchange(*factors);
    const int axis = way / 2;
    Triple low{};
    Triple high = layout.size();
    low[axis] = way % 2 == 1 ? -1 : high[axis];
    high[axis] = low[axis] + 1;
    for_each_cell(layout.box(low, high), [&](Index ghost, const Triple& /*cell*/) {
      if ((*factors)[ghost] != 1) corrections_.push_back({way, ghost, (*factors)[ghost]});
    });
  }
}

void FrontDepths::correct(const Step& step, const States& states) {
  const State& state = states.lagged;
  const double* before = states.old.liquid_fraction.data();
  const double* expected = state.liquid_fraction.data();
  const auto is_freezing = [=](Index n) { return before[n] > 0 && expected[n] < 1; };
  for_rare_cells(work_.regions.metal(), is_freezing, [&](Index n, const Triple& cell) {
    for (int axis = 0; axis < work_.layout.dim(); ++axis) {
      const auto factors =
          factors_of(outlets_.along(cell, axis, state.temperature), state, n, step.old_coldest);
      for (const int side : {0, 1}) {
        if (factors[side] != 1) corrections_.push_back({2 * axis + side, n, factors[side]});
      }
    }
  });
  for (const auto& [way, n, factor] : corrections_) {
    for (const Outlets::Rim& rim : outlets_.rims(n, way)) {
      if (rim.term) walls_.set_factor(*rim.term, factor);
    }
  }
  if (max_over_ranks(work_.grid.comm(), corrections_.empty() ? 0.0 : 1.0) > 0)
    add_those_of_ghosts();
  correct_couplings();
}

void FrontDepths::correct_couplings() {
  for (const auto& [way, n, factor] : corrections_)
    couplings_.lower(way / 2)[n + way % 2 * work_.layout.stride(way / 2)] *= factor;
}

}  // namespace ingot
