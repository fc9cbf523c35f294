#include "observe/survey.hpp"

#include <fmt/format.h>

#include "grid/statistics.hpp"
#include "observe/severed_metal.hpp"
#include "petsc/collective.hpp"
#include "scheme/heat/conduction.hpp"
#include "scheme/heat/wall_heat.hpp"

namespace ingot {
namespace {

/// Two surfaces bound a plate if their normals are within 18 degrees of opposite; otherwise they
/// meet in a corner, where every shape is thin.
constexpr double plate_cosine = 0.95;

/// A box is often drawn to just touch a tapered or round shape, so only a layer that runs along its
/// wall counts there.
constexpr double lining_cosine = 1 - 1e-9;

/// A plate is measured by the lines that cross it most squarely: at least at this cosine.
constexpr double squarest_crossing = 0.57;

/// Shares of a cell. Under the first, a layer is the rounding between two shapes that touch.
constexpr double sliver_share = 1e-3;
constexpr double thin_share = 0.99;

/// A mould chills if its effusivity is over this share of the metal's. The metal's own resistance
/// then sets the freezing time, and a wall needs this many cells to have it within 10 to 15%.
constexpr double chilling_effusivity = 0.25;
constexpr double chilled_wall_cells = 4.99;

/// The cells, volume and area of each region in turn.
std::vector<double> tally(const RegionMap& regions) {
  const Grid& grid = regions.grid();
  const Metric& cells = regions.cells();
  std::vector<double> sums(3 * static_cast<std::size_t>(regions.count()));
  for_each_cell(grid.layout().rows(),
                [&](Index n, const Triple& /*cell*/) { sums[3 * regions.at(n)] += 1; });
  for (const Contact& contact : regions.contacts()) {
    const double area =
        cells.mean_volume * cells.area[contact.axis].at(contact.cell) * contact.area_share;
    for (int side = 0; side < 2; ++side) {
      if (regions.owns(contact, side)) sums[3 * regions.at(contact.cells[side]) + 2] += area;
    }
  }
  for (int wall = 0; wall < 2 * grid.dim(); ++wall) {
    for_each_cell(grid.wall_rows(wall), [&](Index n, Triple cell) {
      cell[wall / 2] += wall % 2;
      sums[3 * regions.at(n) + 2] += cells.mean_volume * cells.area[wall / 2].at(cell);
    });
  }
  sum_over_ranks(grid.comm(), sums);
  for (int region = 0; region < regions.count(); ++region)
    sums[3 * region + 1] = regions.volume_of(region);
  return sums;
}

/// The same for a shape by itself.
std::array<double, 3> tally_alone(const Grid& grid, const SharedShape& shape) {
  const std::vector<double> sums = tally(RegionMap(grid, {{}, {shape, Role::mould}}));
  return {sums[3], sums[4], sums[5]};
}

/// The worst of something that ranks find apart, and where it is.
struct Finding {
  double severity = 0;
  Point place{};
  double size = 0;

  void offer(const Finding& other) {
    if (other.severity > severity) *this = other;
  }

  void agree(MPI_Comm comm) {
    const bool worst = severity == max_over_ranks(comm, severity);
    const bool chosen =
        max_over_ranks(comm, worst ? -rank_of(comm) : -size_of(comm)) == -rank_of(comm);
    *this = summed_over_ranks(comm, chosen ? *this : Finding{});
  }
};

/// How far a stretch of a line is a plate that is thinner than so many of the cells there.
Finding thinness(const Domain& domain, int axis, Crossing from, Crossing to, Point place,
                 double cells) {
  const bool at_wall = from.position < domain.low(axis) || to.position > domain.high(axis);
  if (from.position < domain.low(axis)) from = {domain.low(axis), unit_vector(axis)};
  if (to.position > domain.high(axis)) to = {domain.high(axis), unit_vector(axis)};
  place[axis] = (from.position + to.position) / 2;
  const double squareness = std::abs(from.normal[axis]);
  const double thickness = (to.position - from.position) * squareness;
  const double share = thickness / domain.width(axis, domain.cell_at(axis, place[axis]));
  const double facing =
      dot(from.normal, to.normal) * (from.normal[axis] * to.normal[axis] > 0 ? 1 : -1);
  const bool thin = facing > (at_wall ? lining_cosine : plate_cosine) &&
                    squareness > squarest_crossing && share > sliver_share && share < cells;
  return {thin ? 1 - share / cells : 0, place, thickness};
}

/// Calls `visit(line, first, end)` for each run of stretches that are one body.
template <class Visit>
void for_each_body(const RegionMap& regions, const Overlay& overlay, Visit visit) {
  for (std::size_t line = 0; line < overlay.stretches.size(); ++line) {
    const std::vector<Stretch>& all = overlay.stretches[line];
    for (std::size_t first = 0, end = 1; first < all.size(); first = end++) {
      while (end < all.size() && regions.same_body(all[first].shape, all[end].shape)) ++end;
      visit(line, first, end);
    }
  }
}

Crossing start_of(const std::vector<Stretch>& all, std::size_t index) {
  return index < all.size() ? all[index].start
                            : Crossing{std::numeric_limits<double>::infinity(), {}};
}

bool chills(const Model& model, int mould, int metal) {
  if (model.regions[mould].role != Role::mould || find_interface(model, {mould, metal}))
    return false;
  const Conductor& solid = model.regions[mould].solid;
  return solid.conductivity.largest() * solid.density * solid.specific_heat.largest() >
         chilling_effusivity * chilling_effusivity * model.material.heat_capacity *
             model.material.conductivity.solid.largest();
}

void find_thin_parts(const RegionMap& regions, int axis, std::vector<Finding>& thinnest) {
  const Lines lines = own_lines(regions.grid(), axis);
  const Overlay overlay(regions.shapes(), lines);
  for_each_body(regions, overlay, [&](std::size_t line, std::size_t first, std::size_t end) {
    const std::vector<Stretch>& all = overlay.stretches[line];
    thinnest[all[first].shape].offer(thinness(regions.grid().domain(), axis, all[first].start,
                                              start_of(all, end), lines.point(line, 0),
                                              thin_share));
  });
}

}  // namespace

std::vector<RegionFigures> survey_regions(const RegionMap& regions) {
  const Domain& domain = regions.grid().domain();
  const Extent box = domain.extent();
  const std::vector<double> left = tally(regions);
  std::vector<RegionFigures> figures;
  for (const SharedShape& own : regions.shapes()) {
    const SharedShape shape = own ? own : make_box(box.low, box.high, domain.dim);
    const auto [cells, volume, area] = tally_alone(regions.grid(), shape);
    const double* rest = &left[3 * figures.size()];
    bool cut = false;
    for (int wall = 0; wall < 2 * domain.dim; ++wall)
      cut = cut || passes_wall(shape->extent(), domain, wall);
    figures.push_back(
        {shape->measure(domain.axisymmetric), cut, {volume, area}, rest[0], {rest[1], rest[2]}});
  }
  return figures;
}

Measure survey_casting(const RegionMap& regions, const Model& model) {
  const Metric& cells = regions.cells();
  std::array area = {0.0};
  for (const Surface& surface : find_surfaces(regions, model)) {
    for (const Surface::Face& face : surface.faces)
      area[0] += regions.is_metal(face.cell) ? face.area * face.area_share : 0;
  }
  for (const Contact& contact : regions.contacts()) {
    for (int side = 0; side < 2; ++side) {
      if (regions.owns(contact, side) && regions.is_metal(contact.cells[side]) &&
          regions.role(contact.cells[1 - side]) == Role::mould)
        area[0] += cells.area[contact.axis].at(contact.cell) * contact.area_share;
    }
  }
  sum_over_ranks(regions.grid().comm(), area);
  return {cells.mean_volume * regions.metal_volume(), cells.mean_volume * area[0]};
}

std::vector<RegionRemark> remarks_on(const RegionMap& regions) {
  if (regions.is_plain()) return {};
  const Grid& grid = regions.grid();
  std::vector<Finding> thinnest(regions.count());
  for (int axis = 0; axis < grid.dim(); ++axis) find_thin_parts(regions, axis, thinnest);
  const std::vector<double> left = tally(regions);
  std::vector<RegionRemark> remarks;
  const std::optional<Point> gap = find_severed_metal(regions);
  Finding severed = {gap ? 1.0 : 0.0, gap.value_or(Point{})};
  severed.agree(grid.comm());
  if (severed.severity > 0) {
    remarks.push_back({regions.at(severed.place),
                       "the grid cuts the metal apart " + near(grid, severed.place) +
                           ": its cells touch only at edges or corners there, so neither melt nor "
                           "heat passes. Refine the grid until that part is two cells thick"});
  }
  for (int region = 0; region < regions.count(); ++region) {
    Finding& thin = thinnest[region];
    thin.agree(grid.comm());
    if (thin.severity > 0) {
      remarks.push_back(
          {region,
           fmt::format("it is {:.3g} m thick {}, which is thinner than a cell; the grid loses that "
                       "part where it holds no cell's centre. Refine the grid there",
                       thin.size, near(grid, thin.place))});
    } else if (region > 0 && left[3 * region] == 0) {
      const bool covered = tally_alone(grid, regions.shapes()[region])[0] > 0;
      remarks.push_back(
          {region,
           covered ? "it has no effect, as later regions cover all of it"
                   : "it is thinner than a cell, and holds the centre of none; refine the grid, or "
                     "check the unit of its size"});
    }
  }
  return remarks;
}

std::optional<RegionRemark> remark_on_chilled_walls(const RegionMap& regions, const Model& model) {
  if (!model.has(Role::mould)) return std::nullopt;
  const Grid& grid = regions.grid();
  const Domain& domain = grid.domain();
  Finding worst;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const Lines lines = own_lines(grid, axis);
    const Overlay overlay(regions.shapes(), lines);
    for_each_body(regions, overlay, [&](std::size_t line, std::size_t first, std::size_t end) {
      const std::vector<Stretch>& all = overlay.stretches[line];
      const Crossing to = start_of(all, end);
      const bool chilled =
          (all[first].start.position > domain.low(axis) &&
           chills(model, all[first - 1].shape, all[first].shape)) ||
          (to.position < domain.high(axis) && chills(model, all[end].shape, all[end - 1].shape));
      if (regions.role_of(all[first].shape) != Role::metal || !chilled) return;
      // Against a wall of the box, the plate is half of one that is chilled from both sides.
      const bool half =
          all[first].start.position <= domain.low(axis) || to.position >= domain.high(axis);
      worst.offer(thinness(domain, axis, all[first].start, to, lines.point(line, 0),
                           chilled_wall_cells / (half ? 2 : 1)));
    });
  }
  worst.agree(grid.comm());
  if (worst.severity == 0) return std::nullopt;
  return RegionRemark{
      regions.at(worst.place),
      fmt::format("it is {:.3g} m thick {}, and touches a chill without a gap. Such a wall needs "
                  "five cells across it; with two it can freeze over 40% late. Refine the grid "
                  "there, or give the gap its h under `interfaces`",
                  worst.size, near(grid, worst.place))};
}

std::vector<int> idle_interfaces(const RegionMap& regions, const Model& model) {
  if (model.interfaces.empty()) return {};
  std::vector<double> faces(model.interfaces.size());
  for (const Contact& contact : regions.contacts()) {
    if (const auto gap =
            find_interface(model, {regions.at(contact.cells[0]), regions.at(contact.cells[1])}))
      ++faces[(*gap)[0]];
  }
  sum_over_ranks(regions.grid().comm(), faces);
  std::vector<int> idle;
  for (int index = 0; index < std::ssize(faces); ++index) {
    if (faces[index] == 0) idle.push_back(index);
  }
  return idle;
}

}  // namespace ingot
