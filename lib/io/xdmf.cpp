#include "io/xdmf.hpp"

#include <fmt/format.h>

namespace ingot {
namespace {

std::string data_item(const std::string& shape, std::size_t snapshot, const std::string& dataset,
                      bool whole = false, bool single = false) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="{}" Precision="{}" Format="HDF">{}:/{}</DataItem>)",
      shape, whole ? "Int" : "Float", whole || single ? 4 : 8, snapshot_path(snapshot).string(),
      dataset);
}

std::string cell_attribute(const std::string& name, bool vector, const std::string& item) {
  return fmt::format(
      "  <Attribute Name=\"{}\" AttributeType=\"{}\" Center=\"Cell\">\n    {}\n  </Attribute>\n",
      name, vector ? "Vector" : "Scalar", item);
}

std::string shape_of(const Domain& domain, int extra) {
  std::string shape;
  for (int axis = domain.dim - 1; axis >= 0; --axis) {
    shape += std::to_string(domain.cells(axis) + extra) + (axis > 0 ? " " : "");
  }
  return shape;
}

/// What lies between the tags of one grid. `side` begins the names of the datasets that differ in
/// the mirror image.
std::string grid_body(const Case& input, std::size_t index, const StoredFields& fields,
                      const std::string& side) {
  const Domain& domain = input.domain;
  std::string text =
      fmt::format(R"(  <Topology TopologyType="{}DRectMesh" Dimensions="{}"/>
  <Geometry GeometryType="{}">
)",
                  domain.dim, shape_of(domain, 1), domain.dim == 2 ? "VXVY" : "VXVYVZ");
  for (int axis = 0; axis < domain.dim; ++axis) {
    text += fmt::format("    {}\n", data_item(std::to_string(domain.cells(axis) + 1), index,
                                              (axis == 0 ? side : "") + axis_names[axis]));
  }
  text += "  </Geometry>\n";
  for (const auto& [name, vector, single] : fields) {
    text += cell_attribute(name, vector,
                           data_item(shape_of(domain, 0) + (vector ? " 3" : ""), index,
                                     (vector ? side : "") + name, false, single));
  }
  if (input.model.regions.size() == 1)
    return text;  // snapshots of earlier releases have no `region`
  for (const char* name : {"region", "metal"})
    text += cell_attribute(name, false, data_item(shape_of(domain, 0), index, name, true));
  return text;
}

}  // namespace

std::string xdmf_series(const Case& input, const std::vector<double>& times,
                        const std::vector<StoredFields>& fields) {
  std::string text = R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="ingot" GridType="Collection" CollectionType="Temporal">
)";
  const auto uniform = [](const char* name, const std::string& body) {
    return fmt::format("<Grid Name=\"{}\" GridType=\"Uniform\">\n{}</Grid>\n", name, body);
  };
  for (std::size_t index = 0; index < times.size(); ++index) {
    const std::string time = fmt::format("  <Time Value=\"{}\"/>\n", times[index]);
    const std::string body = grid_body(input, index, fields[index], "");
    if (!input.domain.axisymmetric) {
      text += uniform("casting", time + body);
      continue;
    }
    text += "<Grid Name=\"section\" GridType=\"Collection\" CollectionType=\"Spatial\">\n" + time +
            uniform("casting", body) +
            uniform("mirror", grid_body(input, index, fields[index], "mirror_")) + "</Grid>\n";
  }
  return text + "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace ingot
