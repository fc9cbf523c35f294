#include "observe/severed_metal.hpp"

#include "grid/pockets.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Fewer cells than this are crumbs, as at a knife's edge.
constexpr double least_body = 8;

/// For each cell of metal, with ghosts: which body it belongs to, and how many cells that has.
std::array<Field, 2> find_bodies(const RegionMap& regions) {
  const Grid& grid = regions.grid();
  Field body(grid.layout());
  Field size(grid.layout());
  for_each_cell(regions.metal(), [&](Index n, const Triple& /*cell*/) { size[n] = 1; });
  grid.halo().exchange(size);
  Pockets pockets(grid, regions.metal());
  pockets.find(size);
  pockets.for_each_wet([&](Index /*n*/, const Triple& /*cell*/, std::size_t piece) {
    pockets.add(piece, 0, {1, 0, 0, 0});
  });
  pockets.merge();
  pockets.for_each_wet([&](Index n, const Triple& /*cell*/, std::size_t piece) {
    body[n] = pockets.layers_of(piece).front().pocket;
    size[n] = pockets.layers_of(piece).front().sums[0];
  });
  grid.halo().exchange_with_corners({&body, &size});
  return {std::move(body), std::move(size)};
}

}  // namespace

std::optional<Point> find_severed_metal(const RegionMap& regions) {
  const Grid& grid = regions.grid();
  const Layout& layout = grid.layout();
  const std::array bodies = find_bodies(regions);
  const Field& body = bodies[0];
  const Field& size = bodies[1];
  const std::vector<Triple> ways = ways_around(grid.dim());
  std::optional<Point> place;
  std::array<double, 2> cut_bodies{};  // the greatest, and minus the least
  cut_bodies.fill(std::numeric_limits<double>::lowest());
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    if (size[n] < least_body) return;
    for (const Triple& way : ways) {
      const Index other = n + layout.at(way) - layout.at(Triple{});
      if (size[other] == 0 || body[other] == body[n]) continue;
      Point between = grid.centre(cell);
      for (int axis = 0; axis < grid.dim(); ++axis)
        between[axis] += way[axis] * grid.domain().width(axis, grid.start()[axis] + cell[axis]) / 2;
      if (regions.role_of(regions.at(between)) != Role::metal) continue;
      place = between;
      cut_bodies = {std::max(cut_bodies[0], body[n]), std::max(cut_bodies[1], -body[n])};
    }
  });
  max_over_ranks(grid.comm(), cut_bodies);
  return cut_bodies[0] > -cut_bodies[1] ? place : std::nullopt;
}

}  // namespace ingot
