#include "assembly/convection.hpp"

#include "grid/simd.hpp"

namespace ingot {
namespace {

template <bool Diffuses>
void assemble_rows(const Layout& layout, Rows rows, const Stencil* diffusion, const FaceField& flux,
                   Index back, Stencil& matrix) {
  const Stencil& base = Diffuses ? *diffusion : matrix;
  double* centre = matrix.centre();
  for (const Row row : rows) {
    if (!Diffuses) std::fill_n(centre + row.start, row.length, 0.0);
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index stride = layout.stride(axis);
      const double* through = flux[axis].data();
      const double* so_far = axis == 0 ? base.centre() : centre;
      const double* base_lower = base.lower(axis);
      const double* base_upper = base.upper(axis);
      double* lower = matrix.lower(axis);
      double* upper = matrix.upper(axis);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double below = (through[n - back] + through[n]) / 2;
        const double above = (through[n + stride - back] + through[n + stride]) / 2;
        const double from_below = greater(below, 0.0);
        const double from_above = lesser(above, 0.0);
        lower[n] = (Diffuses ? base_lower[n] : 0) - from_below;
        upper[n] = (Diffuses ? base_upper[n] : 0) + from_above;
        centre[n] = so_far[n] + (above - from_above) - (below - from_below);
      }
    }
  }
}

template <bool Diffuses>
void inflow_rows(const Layout& layout, Rows rows, const Stencil* diffusion, const FaceField& flux,
                 const double* value, double datum, double* inflow) {
  const auto face = [datum](double through, double coupling, double below, double above) {
    return through * ((through > 0 ? below : above) - datum) + coupling * (above - below);
  };
  for (const Row row : rows) {
    std::fill_n(inflow + row.start, row.length, 0.0);
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index s = layout.stride(axis);
      const double* through = flux[axis].data();
      const double* link = Diffuses ? diffusion->lower(axis) : nullptr;
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        inflow[n] += face(through[n], Diffuses ? link[n] : 0, value[n - s], value[n]) -
                     face(through[n + s], Diffuses ? link[n + s] : 0, value[n], value[n + s]);
      }
    }
  }
}

}  // namespace

void volume_flux(const Layout& layout, const Metric& cells, const FaceField& velocity,
                 FaceField& flux) {
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const double* speed = velocity[axis].data();
    double* through = flux[axis].data();
    for (const Row row : layout.padded_rows()) {
      const auto area = cells.area[axis].along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) through[n] = area[n] * speed[n];
    }
  }
}

void staggered_flux(const Layout& layout, const FaceField& flux, int component, FaceField& result) {
  const Index back = layout.stride(component);
  const Index end = layout.padded_cells();
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const double* through = flux[axis].data();
    double* mean = result[axis].data();
    INGOT_SIMD
    for (Index n = back; n < end; ++n) mean[n] = (through[n - back] + through[n]) / 2;
  }
}

void assemble_transport(const Layout& layout, Rows rows, const Stencil* diffusion,
                        const FaceField& flux, Stencil& matrix, int staggered) {
  const auto kernel = diffusion != nullptr ? assemble_rows<true> : assemble_rows<false>;
  kernel(layout, rows, diffusion, flux, staggered == Metric::centred ? 0 : layout.stride(staggered),
         matrix);
}

void net_inflow(const Layout& layout, Rows rows, const Stencil* diffusion, const FaceField& flux,
                const Field& values, double datum, Field& inflow) {
  const auto kernel = diffusion != nullptr ? inflow_rows<true> : inflow_rows<false>;
  kernel(layout, rows, diffusion, flux, values.data(), datum, inflow.data());
}

void add_convergence(const Layout& layout, Rows rows, const FaceField& flux, Field& inflow) {
  double* sum = inflow.data();
  for (const Row row : rows) {
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index stride = layout.stride(axis);
      const double* through = flux[axis].data();
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) sum[n] += through[n] - through[n + stride];
    }
  }
}

}  // namespace ingot
