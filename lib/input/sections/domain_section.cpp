#include <fmt/format.h>
#include <petscsys.h>

#include <cmath>

#include "input/sections/sections.hpp"

namespace ingot {
namespace {

/// In lengths of the box.
constexpr double farthest_origin = 1e4;

std::vector<double> explicit_faces(const Node& entry, double origin, double length, int cells) {
  if (static_cast<int>(entry.items.size()) != cells + 1) {
    entry.fail(fmt::format("{} cells need {} face coordinates, not {}", cells, cells + 1,
                           entry.items.size()));
  }
  std::vector<double> faces;
  for (const Node& face : entry.items) {
    if (!faces.empty() && face.number <= faces.back() + 1e-9 * length)
      face.fail("the coordinates of the faces must increase");
    faces.push_back(face.number);
  }
  const double first = faces.front();
  if ((first != 0 && first != origin) || std::abs(faces.back() - first - length) > 1e-10 * length) {
    entry.fail(fmt::format("the faces must run from 0 to the size, {} m{}", length,
                           origin != 0 ? ", or over that length from domain.origin" : ""));
  }
  for (double& face : faces) face -= first;
  faces.back() = length;
  return faces;
}

/// Measured from the origin.
std::vector<double> make_faces(const Node& entry, double origin, double length, int cells) {
  if (entry.is(Node::Kind::list)) return explicit_faces(entry, origin, length, cells);
  if (entry.is(Node::Kind::number) && entry.number == 1) return graded_faces(length, cells);
  if (entry.items.size() != 1) {
    entry.fail("expected 1, {min: r}, {max: r}, {both: r} or a list of face coordinates");
  }
  const Node& ratio = entry.items.front();
  const FinestAt finest = ratio.name == "min"   ? FinestAt::min
                          : ratio.name == "max" ? FinestAt::max
                                                : FinestAt::both;
  if (ratio.number > 1 && cells < (finest == FinestAt::both ? 3 : 2)) {
    ratio.fail("there are too few cells on this axis to grade it");
  }
  return graded_faces(length, cells, ratio.number, finest);
}

void require_entries(const Node& list, int dim) {
  if (static_cast<int>(list.items.size()) != dim) {
    list.fail(
        fmt::format("expected {} entries, as domain.size has, not {}", dim, list.items.size()));
  }
}

/// `normal` is the axis of the wall that `node` is in, which a patch's corner may leave out.
void place_shares_in(Node& node, const Node& domain, std::size_t normal, std::size_t axis) {
  const std::vector<Node>& size = domain["size"].items;
  if (node.is_share) {
    if (axis >= size.size()) node.fail("the box has no such axis");
    const Node* origin = domain.find("origin");
    const double low =
        origin != nullptr && axis < origin->items.size() ? origin->items[axis].number : 0;
    node.number = low + node.number * size[axis].number;
    node.is_share = false;
  }
  const bool along_wall = node.items.size() < size.size();
  for (std::size_t n = 0; n < node.items.size(); ++n) {
    Node& item = node.items[n];
    const auto wall = std::ranges::find(wall_names, item.name) - wall_names.begin();
    const std::size_t index = node.is(Node::Kind::list) ? n : 0;
    const bool skips = (along_wall || node.is(Node::Kind::map)) && index >= normal;
    place_shares_in(item, domain, node.path == "boundaries" ? wall / 2 : normal,
                    skips ? index + 1 : index);
  }
}

}  // namespace

void place_shares(Node& root) {
  const Node domain = root["domain"];
  place_shares_in(root, domain, 3, 0);
}

Point make_vector(const Node& list, int dim) {
  require_entries(list, dim);
  Point point{};
  for (int axis = 0; axis < dim; ++axis) point[axis] = list.items[axis].number;
  return point;
}

Domain make_domain(const Node& section) {
  Domain domain;
  domain.dim = static_cast<int>(section["size"].items.size());
  if (domain.dim < 2) section["size"].fail("expected two entries for 2D or three for 3D");
  const Point size = make_vector(section["size"], domain.dim);
  const Point cells = make_vector(section["cells"], domain.dim);
  const double count = cells[0] * cells[1] * (domain.dim == 3 ? cells[2] : 1);
  const double most = std::min(static_cast<double>(std::numeric_limits<PetscInt>::max()), 1e13);
  if (count > most) {
    section["cells"].fail(
        fmt::format("{:.3g} cells are past the limit of {:.3g} for this PETSc's {}-bit indices",
                    count, most, 8 * sizeof(PetscInt)));
  }
  const Node* corner = section.find("origin");
  const Point origin = corner != nullptr ? make_vector(*corner, domain.dim) : Point{};
  domain.axisymmetric = section["geometry"].text == "axisymmetric";
  if (domain.axisymmetric && domain.dim == 3)
    section["geometry"].fail("an axisymmetric case is 2D: x is the radius, and y the height");
  if (domain.axisymmetric && origin[0] < 0) corner->fail("x is the radius, and cannot be negative");
  const Node* grading = section.find("grading");
  if (grading != nullptr) require_entries(*grading, domain.dim);
  for (int axis = 0; axis < domain.dim; ++axis) {
    const auto along = static_cast<int>(cells[axis]);
    domain.faces[axis] = grading != nullptr
                             ? make_faces(grading->items[axis], origin[axis], size[axis], along)
                             : graded_faces(size[axis], along);
    if (std::abs(origin[axis]) > farthest_origin * size[axis]) {
      corner->fail(
          "the origin is so far away that the cells would be lost in rounding; move the shapes "
          "instead");
    }
    for (double& face : domain.faces[axis]) face += origin[axis];
  }
  return domain;
}

}  // namespace ingot
