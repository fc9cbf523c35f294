#include "grid/true_areas.hpp"

#include <cmath>

#include "grid/turned_edges.hpp"

namespace ingot {
namespace {

/// A face that two surfaces pinch keeps this share of its width.
constexpr double least_width_share = 0.05;

// The faces of a staircase already add up to the true area of a smooth surface. Only where another
// surface meets it at an edge is some missing or too much. Where two cut-outs merely share a
// sloping one, find_outside_shares() divides it.
double past_edge(const RegionMap& regions, const Beyond& beyond, const Contact& contact) {
  double sum = 0;
  int count = 0;
  for (const Index n : contact.cells) {
    if (!beyond.exists(n)) continue;
    if (is_sloping(contact.normal) && regions.role(n) == Role::outside &&
        regions.role(n + beyond.stride) == Role::outside)
      continue;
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
    if (contact.axis == axis) widths[contact.cells[1]] += past_edge(regions, beyond, contact);
  }
}

/// Puts the reach to a turned edge, along `across`, in place of that which add_reach() has found.
void reach_turned_edges(const RegionMap& regions, int axis, int across,
                        std::span<const Beyond> beyond, Field& widths) {
  const TurnedEdges edges(regions, beyond);
  for (const int inner : {0, 1}) {
    const auto is_wanted = [&](const Contact& contact) {
      return contact.axis == axis && regions.is_metal(contact.cells[inner]);
    };
    Field gains(regions.grid().layout());
    for (const Contact& contact : regions.contacts()) {
      if (!is_wanted(contact) || !regions.owns(contact, inner)) continue;
      Triple cell = contact.cell;
      cell[axis] += inner - 1;
      for (const int along : {2 * across, 2 * across + 1}) {
        if (const auto reach = edges.reach(cell, 2 * axis + 1 - inner, along))
          gains[contact.cells[inner]] += *reach - past_edge(regions, beyond[along], contact);
      }
    }
    regions.grid().halo().exchange(gains);
    for (const Contact& contact : regions.contacts()) {
      if (is_wanted(contact)) widths[contact.cells[1]] += gains[contact.cells[inner]];
    }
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

TrueAreas find_true_areas(const RegionMap& regions) {
  const Layout& layout = regions.grid().layout();
  FaceField shares = make_face_field(layout, 1);
  FaceField stretches = shares;
  std::vector<Beyond> beyond;
  beyond.reserve(2 * static_cast<std::size_t>(layout.dim()));
  for (int way = 0; way < 2 * layout.dim(); ++way) beyond.emplace_back(regions, way / 2, way % 2);
  for (int across = 0; across < layout.dim(); ++across) {
    for (int axis = 0; axis < layout.dim(); ++axis) {
      if (axis == across) continue;
      Field widths(layout, 1);
      for (const int side : {0, 1}) add_reach(regions, axis, beyond[2 * across + side], widths);
      Field to_edges = widths;
      reach_turned_edges(regions, axis, across, beyond, to_edges);
      for (Index n = 0; n < layout.padded_cells(); ++n) {
        const double width = std::max(widths[n], least_width_share);
        shares[axis][n] *= width;
        stretches[axis][n] *= std::max(to_edges[n], least_width_share) / width;
      }
    }
  }
  move_to_true_radius(regions, shares[0]);
  for (FaceField* faces : {&shares, &stretches}) {
    auto& [x, y, z] = *faces;
    regions.grid().halo().exchange_with_corners({&x, &y, &z});
  }
  return {std::move(shares), std::move(stretches)};
}

}  // namespace ingot
