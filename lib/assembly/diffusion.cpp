#include "assembly/diffusion.hpp"

#include "alloy/alloy.hpp"
#include "grid/simd.hpp"

namespace ingot {

Residual diffusion_residual(const Grid& grid, const Metric& metric, Diffusivity diffusivity,
                            const WallResistance& walls) {
  return [&grid, &metric, diffusivity = std::move(diffusivity), walls](const Field& values,
                                                                       Field& residual) {
    const Layout& layout = grid.layout();
    for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
      double outflow = 0;
      for (int wall = 0; wall < 2 * grid.dim(); ++wall) {
        const int axis = wall / 2;
        const int side = wall % 2;
        const double neighbour = values[n + (2 * side - 1) * layout.stride(axis)];
        if (values[n] == 0 && neighbour == 0) continue;  // most faces, when probing
        Triple face = cell;
        face[axis] += side;
        const bool at_wall = metric.inverse_distance[axis].at(face) == 0;
        const double beyond = at_wall ? 0 : neighbour;
        const bool alone = !at_wall && grid.domain().cells(axis) == 1;
        const double distance = metric.distance[axis].at(face);
        if (alone || distance == 0) continue;
        outflow += metric.area[axis].at(face) * (values[n] - beyond) *
                   series_conductance(distance, diffusivity(axis, layout.at(face)),
                                      at_wall ? walls[wall] : 0);
      }
      residual[n] = outflow;
    });
  };
}

Stencil probe_diffusion(const Grid& grid, const Metric& metric, double diffusivity,
                        const WallResistance& walls) {
  const auto constant = [diffusivity](int /*axis*/, Index /*face*/) { return diffusivity; };
  return probe(grid, diffusion_residual(grid, metric, constant, walls), Stencil::symmetric);
}

void assemble_diffusion(const Layout& layout, const Metric& metric, const FaceField& diffusivity,
                        Stencil& matrix) {
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const double* on_face = diffusivity[axis].data();
    double* lower = matrix.lower(axis);
    for (const Row row : layout.face_rows(axis)) {
      const auto conductance = metric.conductance[axis].along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) lower[n] = -conductance[n] * on_face[n];
    }
  }
  balance_couplings(layout.dim(), layout.rows(), matrix);
}

void couple_in_series(const Layout& layout, const Metric& metric, const Field& diffusivity,
                      Stencil& matrix) {
  const double* value = diffusivity.data();
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const Index stride = layout.stride(axis);
    double* lower = matrix.lower(axis);
    for (const Row row : layout.face_rows(axis)) {
      const auto share = metric.lower_share[axis].along(row);
      const auto conductance = metric.conductance[axis].along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double below = value[n - stride];
        const double mean =
            below * value[n] / (share[n] * value[n] + (1 - share[n]) * below + vanishing);
        lower[n] = -conductance[n] * mean;
      }
    }
  }
}

void balance_couplings(int dim, Rows rows, Stencil& matrix) {
  double* centre = matrix.centre();
  for (const Row row : rows) {
    for (int axis = 0; axis < dim; ++axis) {
      const double* lower = matrix.lower(axis);
      const double* upper = matrix.upper(axis);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        centre[n] = (axis == 0 ? 0 : centre[n]) - (lower[n] + upper[n]);
      }
    }
  }
}

}  // namespace ingot
