#include "grid/true_areas.hpp"

#include <cmath>

#include "grid/beyond.hpp"

namespace ingot {
namespace {

/// A face that two surfaces pinch keeps this share of its width.
constexpr double least_width_share = 0.05;

// The faces of a staircase already add up to the true area of a smooth surface. Only where another
// surface meets it at an edge is some missing or too much.
double past_edge(const Beyond& beyond, const Contact& contact) {
  double sum = 0;
  int count = 0;
  for (const Index n : contact.cells) {
    if (!beyond.exists(n)) continue;
    sum += beyond.reach[n] * (1 - std::pow(dot(beyond.normal_at(n), contact.normal), 2));
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

/// Adds to `widths` how far each face across `axis` reaches past its whole self.
void add_reach(const RegionMap& regions, int axis, const Beyond& beyond, Field& widths) {
  const Grid& grid = regions.grid();
  const Domain& domain = grid.domain();
  for_each_cell(grid.layout().face_rows(axis), [&](Index n, const Triple& cell) {
    const int face = grid.start()[axis] + cell[axis];
    const Index back = n - grid.layout().stride(axis);
    const Index below = domain.width(axis, face - 1) > 0 ? back : n;
    const Index above = domain.width(axis, face) > 0 ? n : back;
    if (regions.same_body(regions.at(below), regions.at(above)) && beyond.exists(below) &&
        beyond.exists(above))
      widths[n] += (beyond.reach[below] + beyond.reach[above]) / 2;
  });
  for (const Contact& contact : regions.contacts()) {
    if (contact.axis == axis) widths[contact.cells[1]] += past_edge(beyond, contact);
  }
}

void move_to_true_radius(const RegionMap& regions, Field& shares) {
  const Domain& domain = regions.grid().domain();
  for (const Contact& contact : regions.contacts()) {
    if (contact.axis != 0) continue;
    const double radius = domain.faces[0][regions.grid().start()[0] + contact.cell[0]];
    shares[contact.cells[1]] *= domain.girth(radius + contact.offset) / domain.girth(radius);
  }
}

}  // namespace

FaceField find_true_areas(const RegionMap& regions) {
  const Layout& layout = regions.grid().layout();
  FaceField shares = make_face_field(layout, 1);
  for (int across = 0; across < layout.dim(); ++across) {
    const std::array sides = {Beyond(regions, across, 0), Beyond(regions, across, 1)};
    for (int axis = 0; axis < layout.dim(); ++axis) {
      if (axis == across) continue;
      Field widths(layout, 1);
      for (const Beyond& beyond : sides) add_reach(regions, axis, beyond, widths);
      for (Index n = 0; n < layout.padded_cells(); ++n)
        shares[axis][n] *= std::max(widths[n], least_width_share);
    }
  }
  move_to_true_radius(regions, shares[0]);
  auto& [x, y, z] = shares;
  regions.grid().halo().exchange_with_corners({&x, &y, &z});
  return shares;
}

}  // namespace ingot
