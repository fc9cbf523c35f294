#include "observe/survey.hpp"

#include <fmt/format.h>

#include <map>

#include "grid/statistics.hpp"
#include "observe/severed_metal.hpp"
#include "observe/thin_parts.hpp"
#include "petsc/collective.hpp"
#include "scheme/heat/front_depths.hpp"

namespace ingot {
namespace {

/// The cells, volume and area of each region in turn.
std::vector<double> tally(const RegionMap& regions) {
  const Grid& grid = regions.grid();
  const Metric& cells = regions.cells();
  std::vector<double> sums(3 * static_cast<std::size_t>(regions.count()));
  for_each_cell(grid.layout().rows(),
                [&](Index n, const Triple& /*cell*/) { sums[3 * regions.at(n)] += 1; });
  for (const Contact& contact : regions.contacts()) {
    const double area =
        cells.mean_volume * cells.area[contact.axis].at(contact.cell) * contact.exposure();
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
        area[0] += cells.area[contact.axis].at(contact.cell) * contact.exposure();
    }
  }
  sum_over_ranks(regions.grid().comm(), area);
  return {cells.mean_volume * regions.metal_volume(), cells.mean_volume * area[0]};
}

std::vector<RegionRemark> remarks_on(const RegionMap& regions) {
  if (regions.is_plain()) return {};
  const Grid& grid = regions.grid();
  const std::vector<Finding> thinnest = parts_thinner_than_a_cell(regions);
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
    const Finding& thin = thinnest[region];
    if (thin.severity > 0) {
      remarks.push_back(
          {region, fmt::format("it is {:.3g} m thick {}, which is thinner than a cell in that "
                               "direction; the grid loses that "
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

std::optional<RegionRemark> remark_on_chilled_walls(const RegionMap& regions, const Model& model,
                                                    bool melts) {
  const Finding worst = thinnest_chilled_wall(regions, model, melts);
  if (worst.severity == 0) return std::nullopt;
  const char* errors = FrontDepths::matter_to(model) && !melts
                           ? "With two, that time can be 10 to 25% out, and the solid "
                             "fraction reaches 1 well before it"
                           : "With five that time can be 25% out either way, and with two 60%";
  return RegionRemark{
      regions.at(worst.place),
      fmt::format(
          "it is {:.3g} m thick {}, and heat can cross its surface so fast that conduction "
          "through the metal sets its freezing or melting time. Such a wall needs eight "
          "cells across it, or four if the heat crosses one side. {}. Refine the grid there",
          worst.size, near(regions.grid(), worst.place), errors)};
}

std::optional<RegionRemark> remark_on_turned_ends(const RegionMap& regions, const Model& model) {
  // For each cell of metal, the normals of a sloping surface that is insulated, and of one that
  // is not.
  std::map<Triple, std::array<Point, 2>> normals;
  for (const Contact& contact : regions.contacts()) {
    const int inner = regions.is_metal(contact.cells[0]) ? 0 : 1;
    if (!is_sloping(contact.normal) || !regions.touches_metal(contact)) continue;
    if (!regions.owns(contact, inner)) continue;
    const Region& beyond = model.regions[contact.regions[1 - inner]];
    const bool insulated =
        beyond.role == Role::outside && beyond.surface.kind == Thermal::adiabatic;
    Triple cell = contact.cell;
    cell[contact.axis] += inner - 1;
    normals[cell][insulated ? 0 : 1] = contact.normal;
  }
  Finding edge;
  for (const auto& [cell, pair] : normals) {
    if (std::min(norm(pair[0]), norm(pair[1])) > 0 &&
        std::abs(dot(pair[0], pair[1])) < smooth_cosine)
      edge.offer({1, regions.grid().centre(cell)});
  }
  edge.agree(regions.grid().comm());
  if (edge.severity == 0) return std::nullopt;
  return RegionRemark{
      regions.at(edge.place),
      "a cooled surface ends at an adiabatic one " + near(regions.grid(), edge.place) +
          ", and both slope across the grid. The cooled area is then uncertain by part of a "
          "cell, which can move the freezing time there by 10% in a section of ten cells. "
          "Turn the casting so that this edge follows the grid, or check with a finer grid"};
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
