#include "assembly/convection.hpp"

#include <cmath>

#include "grid/simd.hpp"

namespace ingot {
namespace {

/// The diagonals of a row of diffusion, or zeros.
template <int Dim, bool Diffuses>
struct DiffusionAlong {
  DiffusionAlong(const DiffusionRows* diffusion, const Row& row) {
    for (int index = 0; Diffuses && index <= 2 * Dim; ++index)
      lines[index] = diffusion->diagonal(index, row);
  }
  [[nodiscard]] double centre(Index n) const { return Diffuses ? lines[0][n] : 0; }
  [[nodiscard]] double lower(int axis, Index n) const {
    return Diffuses ? lines[1 + 2 * axis][n] : 0;
  }
  [[nodiscard]] double upper(int axis, Index n) const {
    return Diffuses ? lines[2 + 2 * axis][n] : 0;
  }

  std::array<DiffusionRows::Line, 2 * Dim + 1> lines{};
};

template <int Dim>
struct FluxArrays {
  FluxArrays(const Layout& layout, const FaceField& flux) {
    for (int axis = 0; axis < Dim; ++axis) {
      through[axis] = flux[axis].data();
      stride[axis] = layout.stride(axis);
    }
  }
  std::array<const double*, Dim> through{};
  std::array<Index, Dim> stride{};
};

template <int Dim, bool Diffuses>
void assemble_rows(const Layout& layout, Rows rows, const DiffusionRows* diffusion,
                   const FaceField& flux, Index back, Stencil& matrix) {
  const FluxArrays<Dim> faces(layout, flux);
  std::array<double*, 2 * Dim + 1> entries{};
  for (int index = 0; index <= 2 * Dim; ++index) entries[index] = matrix.diagonal(index);
  for (const Row row : rows) {
    const DiffusionAlong<Dim, Diffuses> base(diffusion, row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      double centre = base.centre(n);
#pragma GCC unroll 3
      for (int a = 0; a < Dim; ++a) {
        const double* through = faces.through[a];
        const double below = (through[n - back] + through[n]) / 2;
        const double above =
            (through[n + faces.stride[a] - back] + through[n + faces.stride[a]]) / 2;
        const double from_below = greater(below, 0.0);
        const double from_above = lesser(above, 0.0);
        entries[1 + 2 * a][n] = base.lower(a, n) - from_below;
        entries[2 + 2 * a][n] = base.upper(a, n) + from_above;
        centre += (above - from_above) - (below - from_below);
      }
      entries[0][n] = centre;
    }
  }
}

template <int Dim, bool Diffuses>
void inflow_rows(const Layout& layout, Rows rows, const DiffusionRows* diffusion,
                 const FaceField& flux, const double* value, double datum, double* inflow) {
  const auto face = [datum](double through, double coupling, double below, double above) {
    return through * ((through > 0 ? below : above) - datum) + coupling * (above - below);
  };
  const FluxArrays<Dim> faces(layout, flux);
  for (const Row row : rows) {
    const DiffusionAlong<Dim, Diffuses> link(diffusion, row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      double sum = 0;
#pragma GCC unroll 3
      for (int a = 0; a < Dim; ++a) {
        const Index s = faces.stride[a];
        sum += face(faces.through[a][n], link.lower(a, n), value[n - s], value[n]) -
               face(faces.through[a][n + s], link.upper(a, n), value[n], value[n + s]);
      }
      inflow[n] = sum;
    }
  }
}

template <int Dim>
void diffuse_rows(const Layout& layout, Rows rows, const DiffusionRows& diffusion,
                  const double* value, double* inflow) {
  const std::array strides = {layout.stride(0), layout.stride(1), layout.stride(2)};
  for (const Row row : rows) {
    const DiffusionAlong<Dim, true> link(&diffusion, row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      double sum = 0;
#pragma GCC unroll 3
      for (int a = 0; a < Dim; ++a) {
        sum += link.lower(a, n) * (value[n] - value[n - strides[a]]) -
               link.upper(a, n) * (value[n + strides[a]] - value[n]);
      }
      inflow[n] = sum;
    }
  }
}

template <int Dim>
double fastest_in_rows(const Layout& layout, const Metric& cells, const FaceField& flux) {
  const FluxArrays<Dim> faces(layout, flux);
  double fastest = 0;
  for (const Row row : layout.rows()) {
    const auto inverse_volume = cells.inverse_volume.along(row);
#pragma omp simd reduction(max : fastest)
    for (Index n = row.start; n < row.end(); ++n) {
      double sum = 0;
#pragma GCC unroll 3
      for (int a = 0; a < Dim; ++a)
        sum += std::abs(faces.through[a][n]) + std::abs(faces.through[a][n + faces.stride[a]]);
      fastest = greater(fastest, sum / 2 * inverse_volume[n]);
    }
  }
  return fastest;
}

}  // namespace

double fastest_flushing(const Layout& layout, const Metric& cells, const FaceField& flux) {
  return (layout.dim() == 2 ? fastest_in_rows<2> : fastest_in_rows<3>)(layout, cells, flux);
}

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
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const double* through = flux[axis].data();
    double* mean = result[axis].data();
    for (const Span span : layout.spans()) {
      const Index first = std::max(span.first, back);
      INGOT_SIMD
      for (Index n = first; n < span.end; ++n) mean[n] = (through[n - back] + through[n]) / 2;
    }
  }
}

void assemble_transport(const Layout& layout, Rows rows, const DiffusionRows* diffusion,
                        const FaceField& flux, Stencil& matrix, int staggered) {
  const bool flat = layout.dim() == 2;
  const auto kernel = diffusion != nullptr
                          ? (flat ? assemble_rows<2, true> : assemble_rows<3, true>)
                          : (flat ? assemble_rows<2, false> : assemble_rows<3, false>);
  kernel(layout, rows, diffusion, flux, staggered == Metric::centred ? 0 : layout.stride(staggered),
         matrix);
}

void net_inflow(const Layout& layout, Rows rows, const DiffusionRows* diffusion,
                const FaceField& flux, const Field& values, double datum, Field& inflow) {
  const bool flat = layout.dim() == 2;
  const auto kernel = diffusion != nullptr ? (flat ? inflow_rows<2, true> : inflow_rows<3, true>)
                                           : (flat ? inflow_rows<2, false> : inflow_rows<3, false>);
  kernel(layout, rows, diffusion, flux, values.data(), datum, inflow.data());
}

void diffusive_inflow(const Layout& layout, Rows rows, const DiffusionRows& diffusion,
                      const Field& values, Field& inflow) {
  (layout.dim() == 2 ? diffuse_rows<2> : diffuse_rows<3>)(layout, rows, diffusion, values.data(),
                                                          inflow.data());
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
