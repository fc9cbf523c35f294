#include "io/snapshot.hpp"

#include <fmt/format.h>

#include "io/hdf5.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Where the middle of the real casting's thickness is: on a symmetry plane, if there is one.
double mid_plane(const Case& input) {
  const auto mirrors = [&](const char* wall) {
    return input.resolved["boundaries"][wall]["flow"].text == "symmetry";
  };
  const double share = mirrors("y_min") == mirrors("y_max") ? 0.5 : mirrors("y_max") ? 1 : 0;
  return share * input.domain.length(1);
}

std::string data_item(const std::string& shape, std::size_t snapshot, const std::string& dataset) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="Float" Precision="8" Format="HDF">{}:/{}</DataItem>)",
      shape, snapshot_path(snapshot).string(), dataset);
}

std::string shape_of(const Domain& domain, int extra) {
  std::string shape;
  for (int axis = domain.dim - 1; axis >= 0; --axis) {
    shape += std::to_string(domain.cells(axis) + extra) + (axis > 0 ? " " : "");
  }
  return shape;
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
    out.attribute("/", "nominal_concentration", input.model.alloy.concentration);
    out.attribute("/", "eutectic_temperature", input.model.alloy.eutectic_temperature());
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

std::string xdmf_series(const Domain& domain, const std::vector<double>& times,
                        const std::vector<Quantity>& quantities) {
  std::string text = R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="ingot" GridType="Collection" CollectionType="Temporal">
)";
  for (std::size_t index = 0; index < times.size(); ++index) {
    text += fmt::format(R"(<Grid Name="casting" GridType="Uniform">
  <Time Value="{}"/>
  <Topology TopologyType="{}DRectMesh" Dimensions="{}"/>
  <Geometry GeometryType="{}">
)",
                        times[index], domain.dim, shape_of(domain, 1),
                        domain.dim == 2 ? "VXVY" : "VXVYVZ");
    for (int axis = 0; axis < domain.dim; ++axis) {
      text += fmt::format(
          "    {}\n", data_item(std::to_string(domain.cells(axis) + 1), index, axis_names[axis]));
    }
    text += "  </Geometry>\n";
    for (const Quantity& quantity : quantities) {
      const bool vector = quantity.components > 1;
      text += fmt::format(
          "  <Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"Cell\">\n    {}\n  "
          "</Attribute>\n",
          quantity.name, vector ? "Vector" : "Scalar",
          data_item(shape_of(domain, 0) + (vector ? " 3" : ""), index, quantity.name));
    }
    text += "</Grid>\n";
  }
  return text + "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace ingot
