// Measures of a pulled casting. All calls are collective.
#pragma once

#include "scheme/mass/pull.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// From the top of the metal down to the last liquid; none if that leaves the box.
std::optional<double> sump_depth(const RegionMap& regions, const Model& model, const State& state);
/// The same for the last melt in which freezing has not begun.
std::optional<double> liquidus_depth(const RegionMap& regions, const Model& model,
                                     const State& state);

/// For each layer of the grid, from the lowest: how thick the solid is along `across`, from the
/// side that does not mirror. In 3D it is the least of the layer. It is NaN where there is no
/// metal.
std::vector<double> shell_thickness(const RegionMap& regions, const Model& model,
                                    const State& state, int across = 0);

/// The mean over the mass that leaves.
double outgoing_concentration(const RegionMap& regions, const Pull& pull, const State& state,
                              std::size_t solute);

}  // namespace ingot
