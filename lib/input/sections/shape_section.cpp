#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/units.hpp"
#include "input/sections/sections.hpp"

namespace ingot {
namespace {

/// A shape that is this many times as large as the box was probably drawn in millimetres.
constexpr double oversized = 30;

/// Testing every pair of edges of more would take seconds.
constexpr std::size_t most_corners = 20000;

SharedShape read_polygon(const Node& list, int dim) {
  if (dim != 2)
    list.fail("a polygon is for 2D; in 3D use a box, a cylinder, a sphere or an STL file");
  if (list.items.size() < 3 || list.items.size() > most_corners)
    list.fail(fmt::format("a polygon needs 3 to {} corners", most_corners));
  std::vector<Point> corners;
  for (const Node& corner : list.items) corners.push_back(make_vector(corner, 2));
  if (const auto place = self_crossing(corners)) {
    list.fail(
        fmt::format("its edges cross at ({:.4g}, {:.4g}) m; list the corners in order around it",
                    (*place)[0], (*place)[1]));
  }
  return make_polygon(corners);
}

SharedShape read_mesh(const Node& shape, int dim, FileReader& files) {
  if (dim != 3) shape["stl"].fail("an STL file is for 3D; in 2D use a polygon");
  const Node* scale = shape.find("scale");
  const Node* offset = shape.find("offset");
  double factor = number_if_any(scale).value_or(1);
  if (scale != nullptr && scale->is(Node::Kind::word))
    factor = (*find_conversion(scale->text, "m"))[0];
  return make_mesh(files.mesh(shape["stl"]), factor,
                   offset != nullptr ? make_vector(*offset, 3) : Point{});
}

SharedShape read_shape(const Node& shape, int dim, FileReader& files) {
  if (!shape.items.empty() && shape.items.front().name == "stl")
    return read_mesh(shape, dim, files);
  if (shape.items.size() != 1 || shape.find("scale") != nullptr ||
      shape.find("offset") != nullptr) {
    shape.fail(
        "expected exactly one of box, cylinder, sphere, polygon and stl; `scale` and `offset` go "
        "only with stl");
  }
  const Node& given = shape.items.front();
  if (given.name == "polygon") return read_polygon(given, dim);
  if (given.name == "sphere")
    return make_sphere(make_vector(given["center"], dim), given["radius"].number, dim);
  const Point from = make_vector(given["from"], dim);
  const Point to = make_vector(given["to"], dim);
  return given.name == "box" ? make_box(from, to, dim)
                             : make_cylinder(from, to, given["radius"].number, dim);
}

std::string describe_extent(const Extent& extent, int dim) {
  const auto& [low, high] = extent;
  return fmt::format("from ({:.4g}) to ({:.4g}) m", fmt::join(low.begin(), low.begin() + dim, ", "),
                     fmt::join(high.begin(), high.begin() + dim, ", "));
}

std::string compared_with_box(const Shape& shape, const Domain& domain) {
  return fmt::format("it reaches {}, and the box {}", describe_extent(shape.extent(), domain.dim),
                     describe_extent(domain.extent(), domain.dim));
}

/// Whether it is far too large along every axis.
bool seems_in_millimetres(const Shape& shape, const Domain& domain) {
  const auto [low, high] = shape.extent();
  bool huge = true;
  for (int axis = 0; axis < domain.dim; ++axis) {
    const double reach =
        std::max(std::abs(low[axis] - domain.low(axis)), std::abs(high[axis] - domain.low(axis)));
    if (domain.cells(axis) > 1) huge = huge && reach > oversized * domain.length(axis);
  }
  return huge;
}

std::string unit_advice(const Node& node) {
  return node.find("stl") != nullptr ? "If the file is in millimetres, add `scale: mm`"
                                     : "Bare numbers are metres; for millimetres write '50 mm'";
}

}  // namespace

SharedShape make_shape(const Node& node, const Domain& domain, FileReader& files) {
  SharedShape shape = read_shape(node, domain.dim, files);
  if (!(shape->measure(false).volume > 0)) node.fail("this shape has no volume");
  const auto [low, high] = shape->extent();
  const bool slip = seems_in_millimetres(*shape, domain);
  for (int axis = 0; axis < domain.dim; ++axis) {
    if (low[axis] < domain.high(axis) && high[axis] > domain.low(axis)) continue;
    node.fail(fmt::format("this shape is outside the box: {}{}", compared_with_box(*shape, domain),
                          slip ? ". " + unit_advice(node) : ""));
  }
  if (slip && node.find("stl") != nullptr && node.find("scale") == nullptr) {
    node.fail(
        fmt::format("this shape is far larger than the box: {}. {}; if it is meant so, `scale: 1`",
                    compared_with_box(*shape, domain), unit_advice(node)));
  }
  return shape;
}

std::optional<std::string> shape_slip(const Node& node, const Region& region, const Case& input) {
  const Domain& domain = input.domain;
  const std::string places = compared_with_box(*region.shape, domain);
  if (seems_in_millimetres(*region.shape, domain) && node.find("scale") == nullptr) {
    return node.located(
        fmt::format("this shape is far larger than the box: {}. {}", places, unit_advice(node)));
  }
  if (region.role != Role::metal && node.find("stl") == nullptr) return std::nullopt;
  for (int wall = 0; wall < 2 * domain.dim; ++wall) {
    const bool meant =
        input.model.walls[wall].mirrors || domain.periodic[wall / 2] || domain.cells(wall / 2) == 1;
    if (meant || !passes_wall(region.shape->extent(), domain, wall)) continue;
    return node.located(fmt::format("part of this shape is outside the box, and {} cuts it off: {}",
                                    wall_names[wall], places));
  }
  return std::nullopt;
}

}  // namespace ingot
