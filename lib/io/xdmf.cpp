#include "io/xdmf.hpp"

#include <fmt/format.h>

#include "io/snapshot.hpp"

namespace ingot {
namespace {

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
