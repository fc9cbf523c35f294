#include "io/snapshot.hpp"

#include <fmt/format.h>

#include "io/hdf5.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Where the middle of the real casting's thickness is: on a symmetry plane, if there is one.
double mid_plane(const Case& input) {
  const auto mirrors = [&](int side) { return input.model.walls[2 + side].mirrors; };
  const double share = mirrors(0) == mirrors(1) ? 0.5 : mirrors(1) ? 1 : 0;
  return share * input.domain.length(1);
}

}  // namespace

fs::path snapshot_path(std::size_t index) { return fmt::format("fields/{:06}.h5", index); }

void write_snapshot(const fs::path& file, const Grid& grid, const Case& input, double time,
                    const std::vector<Quantity>& quantities) {
  const Domain& domain = grid.domain();
  const double values = domain.cell_count() * static_cast<double>(quantities.size() + 2) +
                        domain.cells(0) + domain.cells(1) + domain.cells(2);
  Hdf5Writer::write_draft(grid, file, static_cast<std::size_t>(8 * values), [&](Hdf5Writer& out) {
    out.attribute("/", "format_version", snapshot_format);
    out.attribute("/", "time", time);
    out.attribute("/", "nominal_concentration", input.model.material.nominal_concentration);
    out.attribute("/", "eutectic_temperature", input.model.closure->landmarks().eutectic);
    if (domain.dim == 3) out.attribute("/", "mid_plane", mid_plane(input));
    for (int axis = 0; axis < domain.dim; ++axis) {
      out.array(axis_names[axis], domain.faces[axis]);
      out.attribute(axis_names[axis], "units", std::string("m"));
    }
    std::vector<double> buffer;
    buffer.reserve(3 * grid.layout().cells());
    for (const Quantity& quantity : quantities) {
      buffer.clear();
      for_each_cell(grid.layout().rows(), [&](Index n, const Triple& /*cell*/) {
        for (int c = 0; c < quantity.components; ++c) buffer.push_back(quantity.value(n, c));
      });
      out.cells(quantity.name, buffer, quantity.components);
      out.attribute(quantity.name, "units", quantity.units);
    }
  });
  on_root(grid.comm(), [&] { publish(draft_of(file), file); });
}

}  // namespace ingot
