#include "scheme/mass/voids.hpp"

#include <cmath>

#include "scheme/heat/wall_heat.hpp"

namespace ingot {
namespace {

enum Tallied { emptiness, drainable, wetness, supply };

/// A wet cell lets the flow through as if it held at least this much liquid. One that has frozen
/// within a step has none, and must still be fed.
constexpr double least_openness = 0.01;

/// A cell that lacks less than this share of its volume is fed.
constexpr double fed_share = 1e-6;

/// A cell within this of the least mass is drained.
constexpr double drained_margin = 0.01;

}  // namespace

std::vector<Opening> find_openings(const RegionMap& regions, const Metric& cells,
                                   const Model& model) {
  std::vector<Opening> openings;
  const Material& material = model.material;
  for (int wall = 0; wall < 2 * regions.grid().dim(); ++wall) {
    for (const WallPart& part : parts_of_wall(regions, cells, model.walls[wall], wall)) {
      if (!part.inlet->open) continue;
      const double enthalpy =
          material.enthalpy(part.inlet->temperature, 1) - material.heat.latent();
      for (const Surface::Face& face : part.surface.faces) {
        if (regions.is_metal(face.cell)) openings.push_back({face.cell, face.area, enthalpy});
      }
    }
  }
  return openings;
}

Voids::Voids(const RegionMap& regions, const Metric& cells, const Model& model, const Pull& pull)
    : regions_(regions),
      cells_(cells),
      material_(model.material),
      pull_(pull),
      pockets_(regions.grid(), regions.metal()),
      openings_(find_openings(regions, cells, model)),
      openness_(regions.grid().layout()),
      porosity_(regions.grid().layout()) {
  double strongest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (model.gravity[axis] == 0 || std::abs(model.gravity[axis]) < strongest) continue;
    strongest = std::abs(model.gravity[axis]);
    axis_ = axis;
    upward_ = model.gravity[axis] < 0 ? 1 : -1;
  }
}

// Under a pull, a solid cell takes in the mush above it, which has yet to shrink.
bool Voids::is_wet(const State& state, Index n, const Triple& cell) const {
  const auto has_liquid = [&](Index at) {
    return state.liquid_fraction[at] > closed_liquid_fraction;
  };
  if (pull_.speed() > 0 && (!pull_.is_followed(n, cell) || has_liquid(n + pull_.up()))) return true;
  if (state.mass[n] < least_mass + drained_margin) return false;
  return has_liquid(n) || (state.owed[n] > 0 && std::abs(empty_share(state, n)) > fed_share);
}

double Voids::most_void(const State& state, Index n) const {
  const double liquid = state.mass[n] * reweighed(state.liquid_fraction[n], material_.packing);
  return std::max(empty_share(state, n) + std::min(liquid, state.mass[n] - least_mass), 0.0);
}

double Voids::layer_of(const Triple& cell) const {
  return upward_ * (regions_.grid().start()[axis_] + cell[axis_]);
}

Voids::Level Voids::level_in(std::span<const Pockets::Tally> layers) {
  constexpr double above_all = std::numeric_limits<double>::infinity();
  Pockets::Sums total{};
  for (const Pockets::Tally& layer : layers)
    std::ranges::transform(total, layer.sums, total.begin(), std::plus());
  if (total[supply] > 0) return {above_all, 0, 0};
  if (total[emptiness] <= 0) return {above_all, 0, total[emptiness] / total[wetness]};
  double left = total[emptiness];
  for (const Pockets::Tally& layer : layers) {
    if (left < layer.sums[drainable]) return {layer.layer, left / layer.sums[drainable], 0};
    left -= layer.sums[drainable];
  }
  return {-above_all, 0, 0};
}

void Voids::settle(const State& state) {
  for_each_cell(regions_.metal(), [&](Index n, const Triple& cell) {
    openness_[n] = is_wet(state, n, cell) ? std::max(state.liquid_fraction[n], least_openness) : 0;
    porosity_[n] = empty_share(state, n);
  });
  regions_.grid().halo().exchange(openness_);
  pockets_.find(openness_);
  pockets_.for_each_wet([&](Index n, const Triple& cell, std::size_t piece) {
    const double volume = cells_.volume.at(cell);
    pockets_.add(piece, layer_of(cell),
                 {volume * porosity_[n], volume * most_void(state, n), volume * openness_[n], 0});
  });
  for (const Opening& opening : openings_) {
    if (const int piece = pockets_.piece_of(opening.cell); piece >= 0)
      pockets_.add(piece, 0, {0, 0, 0, opening.area});
  }
  pockets_.merge();
  levels_.clear();
  for (std::size_t piece = 0; piece < pockets_.pieces(); ++piece)
    levels_.push_back(level_in(pockets_.layers_of(piece)));
  pockets_.for_each_wet([&](Index n, const Triple& cell, std::size_t piece) {
    const auto [layer, share, squeeze] = levels_[piece];
    const double own = layer_of(cell);
    porosity_[n] =
        own < layer ? squeeze * openness_[n] : (own > layer ? 1 : share) * most_void(state, n);
  });
}

}  // namespace ingot
