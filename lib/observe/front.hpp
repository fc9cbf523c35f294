// Measures of the freezing front, from the faces between cells of metal. All are collective.
#pragma once

#include "scheme/state.hpp"

namespace ingot {

struct Front {
  double sharp_share;  ///< of its cells, those where liquid meets nearly solid within one cell
  double area;         ///< over the volume of the metal, 1/m
  double gradient;     ///< the mean of the temperature's across it, K/m
};

Front measure_front(const RegionMap& regions, const State& state);

/// The rate at which the false diffusion of upwind convection takes one solute out of the mush and
/// into open melt, as a mean over the metal, in wt% a second.
double false_washing(const RegionMap& regions, const State& state, std::size_t solute);

}  // namespace ingot
