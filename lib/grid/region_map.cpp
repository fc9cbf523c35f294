#include "grid/region_map.hpp"

#include <cmath>

#include "grid/true_areas.hpp"
#include "grid/true_volumes.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

constexpr int beyond_walls = 255;

/// A surface counts as at least this share of the way from one centre to the next. Nearer, a fixed
/// temperature there would make the cell's row needlessly stiff.
constexpr double least_depth = 0.05;

void extend(std::vector<Row>& runs, Index n, const Triple& cell) {
  if (!runs.empty() && runs.back().end() == n) {
    ++runs.back().length;
    return;
  }
  const Index packed = runs.empty() ? 0 : runs.back().packed + runs.back().length;
  runs.push_back({n, packed, 1, cell[0], cell[1], cell[2]});
}

/// Where a line passes from one region into another.
struct Border {
  Crossing crossing;
  std::array<int, 2> regions;  ///< below and above
};

/// Those between the centres on the two sides of a face, measured from the lower one. What lies
/// outside the box does not count where a periodic axis wraps.
std::vector<Border> borders_near(const Overlay& overlay, std::size_t line, const Domain& domain,
                                 int axis, int face) {
  const double flush = flush_share * domain.width(axis, face);
  std::vector<Border> borders;
  const auto add = [&](double from, double to, double origin) {
    for (auto stretch = overlay.find(line, from); stretch != overlay.find(line, to); ++stretch) {
      const auto& [start, shape] = stretch[1];
      const double position = start.position - origin;
      if (borders.empty() || position - borders.back().crossing.position > flush)
        borders.push_back({{position, start.normal}, {stretch->shape, shape}});
      borders.back().regions[1] = shape;
    }
  };
  const int count = domain.cells(axis);
  if (face > 0 && face < count) {
    add(domain.centre(axis, face - 1), domain.centre(axis, face), domain.centre(axis, face - 1));
    return borders;
  }
  const double last = domain.centre(axis, count - 1);
  const double margin = on_the_face * domain.width(axis, 0);
  add(last, domain.high(axis) - margin, last);
  add(domain.low(axis) + margin, domain.centre(axis, 0), last - domain.length(axis));
  return borders;
}

/// The one that ends the metal, if that is on either side, and else the first.
std::optional<Border> border_of(const RegionMap& regions, const Contact& contact,
                                std::vector<Border> borders) {
  for (const int side : {0, 1}) {
    if (!regions.is_metal(contact.cells[side])) continue;
    std::erase_if(borders, [&](const Border& border) {
      return regions.role_of(border.regions[1 - side]) == Role::metal;
    });
    if (side == 1) std::ranges::reverse(borders);
  }
  return borders.empty() ? std::nullopt : std::optional(borders.front());
}

}  // namespace

bool passes_wall(const Extent& extent, const Domain& domain, int wall) {
  const int axis = wall / 2;
  if (wall == 0 && domain.has_axis()) return false;
  const double beyond =
      wall % 2 == 0 ? domain.low(axis) - extent.low[axis] : extent.high[axis] - domain.high(axis);
  return beyond > on_the_face * domain.narrowest_cell();
}

std::vector<Triple> ways_around(int dim) {
  std::vector<Triple> ways;
  for (int code = 0; code < (dim == 2 ? 9 : 27); ++code) {
    const Triple way = {code % 3 - 1, code / 3 % 3 - 1, dim == 2 ? 0 : code / 9 - 1};
    if (way != Triple{}) ways.push_back(way);
  }
  return ways;
}

Lines own_lines(const Grid& grid, int axis) {
  const auto centres = [&](int along) {
    std::vector<double> places(grid.layout().size()[along]);
    for (int i = 0; i < std::ssize(places); ++i)
      places[i] = grid.domain().centre(along, grid.start()[along] + i);
    return places;
  };
  return {axis, centres((axis + 1) % 3), centres((axis + 2) % 3),
          length_rounding * grid.domain().longest_side()};
}

std::size_t line_through(const Layout& layout, int axis, const Triple& cell) {
  const int first = (axis + 1) % 3;
  return cell[first] + static_cast<std::size_t>(cell[(axis + 2) % 3]) * layout.size()[first];
}

RegionMap::RegionMap(const Grid& grid, const std::vector<Body>& bodies)
    : grid_(grid),
      runs_(bodies.size()),
      cells_(grid),
      volumes_{grid.domain().volume()},
      metal_volume_(grid.domain().cell_count()),
      casting_(grid.domain()) {
  roles_.fill(Role::outside);
  for (const Body& body : bodies) {
    roles_[shapes_.size()] = body.role;
    shapes_.push_back(body.shape);
  }
  if (bodies.size() == 1) return;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const Overlay overlay(shapes_, own_lines(grid, axis));
    if (axis == 0) classify(overlay);
    find_contacts(overlay, axis);
  }
  find_runs();
  cut_cells();
  measure();
}

void RegionMap::classify(const Overlay& along_x) {
  const Layout& layout = grid_.layout();
  Field found(layout, beyond_walls);
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    found[n] = along_x.find(line_through(layout, 0, cell), grid_.centre(cell)[0])->shape;
  });
  grid_.halo().exchange_with_corners(found);
  regions_ = BasicField<std::uint8_t>(layout);
  for (Index n = 0; n < layout.padded_cells(); ++n)
    regions_[n] = static_cast<std::uint8_t>(found[n]);
}

void RegionMap::find_runs() {
  for_each_cell(grid_.layout().rows(), [&](Index n, const Triple& cell) {
    extend(is_metal(n) ? metal_ : runs_[at(n)], n, cell);
    if (role(n) == Role::mould) extend(moulds_, n, cell);
  });
}

void RegionMap::find_contacts(const Overlay& overlay, int axis) {
  const Layout& layout = grid_.layout();
  const Domain& domain = grid_.domain();
  for_each_cell(layout.face_rows(axis), [&](Index n, const Triple& cell) {
    const Index back = n - layout.stride(axis);
    if (at(back) == at(n) || std::max(at(back), at(n)) == beyond_walls) return;
    if (is_metal(back) && is_metal(n)) return;
    const int face = grid_.start()[axis] + cell[axis];
    const std::array half = {domain.width(axis, face - 1) / 2, domain.width(axis, face) / 2};
    Contact& contact = contacts_.emplace_back(
        Contact{axis, cell, {back, n}, {at(back), at(n)}, half, 1, 0, unit_vector(axis)});
    const auto border =
        border_of(*this, contact,
                  borders_near(overlay, line_through(layout, axis, cell), domain, axis, face));
    if (!border) return;
    for (const int side : {0, 1}) {
      if (role(contact.cells[side]) == Role::outside &&
          role_of(border->regions[side]) == Role::outside)
        contact.regions[side] = border->regions[side];
    }
    const Crossing& surface = border->crossing;
    const double gap = half[0] + half[1];
    contact.area_share = std::abs(surface.normal[axis]);
    contact.normal = surface.normal;
    if (const double offset = surface.position - half[0]; std::abs(offset) > on_the_face * gap)
      contact.offset = offset;
    const double depth = std::clamp(surface.position, least_depth * gap, (1 - least_depth) * gap);
    if (std::abs(depth - half[0]) > on_the_face * gap) contact.distance = {depth, gap - depth};
  });
}

void RegionMap::cut_cells() {
  TrueVolumes found = find_true_volumes(*this);
  volumes_ = std::move(found.of_regions);
  cuts_cells_ = !found.shares.empty();
  if (!cuts_cells_) return;
  const TrueAreas areas = find_true_areas(*this);
  cells_.cut(grid_.layout(), found.shares, areas.shares);
  for (Contact& contact : contacts_)
    contact.stretch = areas.stretches[contact.axis][contact.cells[1]];
}

void RegionMap::measure() {
  // Two volumes, then the last index along each axis, and minus the first.
  std::array<double, 8> found = {0, 0};
  std::fill(found.begin() + 2, found.end(), -grid_.domain().cell_count());
  for_each_cell(moulds_,
                [&](Index /*n*/, const Triple& cell) { found[1] += cells_.volume.at(cell); });
  for_each_cell(metal_, [&](Index /*n*/, const Triple& cell) {
    found[0] += cells_.volume.at(cell);
    for (int axis = 0; axis < 3; ++axis) {
      const double index = grid_.start()[axis] + cell[axis];
      found[2 + axis] = std::max(found[2 + axis], index);
      found[5 + axis] = std::max(found[5 + axis], -index);
    }
  });
  sum_and_max_over_ranks(grid_.comm(), found, 2);
  metal_volume_ = found[0];
  mould_volume_ = found[1];
  for (int axis = 0; axis < 3 && metal_volume_ > 0; ++axis) {
    const auto faces = grid_.domain().faces[axis].begin();
    casting_start_[axis] = static_cast<int>(-found[5 + axis]);
    casting_.faces[axis].assign(faces + casting_start_[axis],
                                faces + static_cast<int>(found[2 + axis]) + 2);
    if (casting_.cells(axis) < grid_.domain().cells(axis)) casting_.periodic[axis] = false;
  }
}

int RegionMap::at(const Point& point) const {
  if (is_plain()) return 0;
  const Domain& domain = grid_.domain();
  const auto around = [&](int axis) {
    const double reach = on_the_face * domain.narrowest_cell();
    const double middle =
        std::clamp(point[axis], domain.low(axis) + 2 * reach, domain.high(axis) - 2 * reach);
    return std::vector{middle - reach, middle + reach};
  };
  const Overlay overlay(shapes_, {0, around(1), around(2), 0});
  int found = beyond_walls;
  for (std::size_t line = 0; line < 4; ++line) {
    for (const double x : around(0)) {
      const int region = overlay.find(line, x)->shape;
      if (found == beyond_walls || role_of(region) < role_of(found)) found = region;
    }
  }
  return found;
}

bool RegionMap::metal_reaches(int wall) const {
  const int axis = wall / 2;
  return wall % 2 == 0 ? casting_.low(axis) == grid_.domain().low(axis)
                       : casting_.high(axis) == grid_.domain().high(axis);
}

Layout RegionMap::around_metal() const {
  const Layout& layout = grid_.layout();
  return layout.cropped([&](Index n) {
    bool near = is_metal(n);
    for (int axis = 0; axis < layout.dim(); ++axis)
      near = near || is_metal(n - layout.stride(axis)) || is_metal(n + layout.stride(axis));
    return near;
  });
}

void copy_with_corners(const RegionMap& regions, const Field& values, Field& copy) {
  for (const Row& row : regions.metal())
    std::copy_n(&values[row.start], row.length, &copy[row.start]);
  regions.grid().halo().exchange_with_corners(copy);
}

}  // namespace ingot
