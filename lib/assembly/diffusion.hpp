// The operator -div(D grad), integrated over control volumes, by both routes: a plain residual to
// probe when D is constant, and direct assembly when D changes with every step.
#pragma once

#include <limits>

#include "assembly/probing.hpp"
#include "grid/metric.hpp"

namespace ingot {

/// What lies between each wall and an outside value of zero: 0 fixes the value at the wall,
/// `insulated` lets nothing through, and anything between is a Robin condition.
using WallResistance = std::array<double, 6>;
inline constexpr double insulated = std::numeric_limits<double>::infinity();
inline constexpr WallResistance all_insulated = {insulated, insulated, insulated,
                                                 insulated, insulated, insulated};

/// Flux for each unit of area and of difference, through a layer and a resistance in series.
inline double series_conductance(double distance, double diffusivity, double resistance) {
  return 1 / (distance / diffusivity + resistance);
}

/// D on the lower face along an axis of the control volume with a field index.
using Diffusivity = std::function<double(int axis, Index face)>;

/// The grid and the metric must outlive the result.
Residual diffusion_residual(const Grid& grid, const Metric& metric, Diffusivity diffusivity,
                            const WallResistance& walls);

Stencil probe_diffusion(const Grid& grid, const Metric& metric, double diffusivity,
                        const WallResistance& walls);

/// Fills a symmetric stencil, with insulated walls, from D on all faces.
void assemble_diffusion(const Layout& layout, const Metric& metric, const FaceField& diffusivity,
                        Stencil& matrix);

/// The same in two parts. The first finds the couplings from D in cells, with current ghosts, as of
/// two layers in series. The second gives rows the centre that balances them.
void couple_in_series(const Layout& layout, const Metric& metric, const Field& diffusivity,
                      Stencil& matrix);
void balance_couplings(int dim, Rows rows, Stencil& matrix);

}  // namespace ingot
