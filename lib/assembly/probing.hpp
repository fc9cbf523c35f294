#pragma once

#include <functional>

#include "assembly/stencil.hpp"
#include "grid/grid.hpp"

namespace ingot {

/// An affine function of a field in which each cell sees only itself and its neighbours. It reads
/// the ghosts of `values` as they are given and writes the owned cells of `residual`.
using Residual = std::function<void(const Field& values, Field& residual)>;

/// The matrix of `residual`, from 9 or 27 evaluations and one more for its constant part.
Stencil probe(const Grid& grid, const Residual& residual, Stencil::Symmetry symmetry);

}  // namespace ingot
