#include "time/regions.hpp"

#include <fmt/format.h>

#include "grid/statistics.hpp"
#include "observe/survey.hpp"
#include "petsc/collective.hpp"
#include "scheme/mass/openings.hpp"
#include "scheme/mass/pull.hpp"
#include "scheme/sources/place.hpp"
#include "scheme/sources/stirrer.hpp"

namespace ingot {
namespace {

constexpr const char* taper_remedy =
    "The solid is rigid here and does not contract, so draw a tapered mould as a straight one";

/// A strand that loses this share of a cell's section on the way down gets a warning.
constexpr double notable_narrowing = 0.02;

void require_free_way_down(const RegionMap& regions, const Node& pull) {
  const Grid& grid = regions.grid();
  const int axis = grid.dim() - 1;
  together(grid.comm(), [&] {
    for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
      if (grid.start()[axis] + cell[axis] == 0 || regions.is_metal(n - grid.layout().stride(axis)))
        return;
      pull.fail("the metal " + near(grid, grid.centre(cell)) +
                " would be pulled into another region; all of it must have a straight way down to "
                "the lowest wall. " +
                taper_remedy);
    });
  });
}

// A wall that passes no cell's centre is not refused, but narrows the cells beside it.
void warn_of_taper(const RegionMap& regions, const Case& input,
                   std::vector<std::string>& warnings) {
  const Grid& grid = regions.grid();
  const Pull pull(regions, input.model.pull);
  const auto& area = regions.cells().area[pull.axis()];
  const auto layer = [&](const Triple& cell) {
    return grid.start()[pull.axis()] + cell[pull.axis()];
  };
  std::vector<double> sections(grid.domain().cells(pull.axis()));
  for_each_cell(regions.metal(),
                [&](Index /*n*/, const Triple& cell) { sections[layer(cell)] += area.at(cell); });
  sum_over_ranks(grid.comm(), sections);
  Field narrowing(grid.layout());
  for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
    if (sections[layer(cell)] > sections.front())  // the bore of a hot top is no taper
      narrowing[n] = 1 - pull.flow(cell) / (pull.speed() * area.at(cell));
  });
  if (range_of(grid, regions.metal(), narrowing).high < notable_narrowing) return;
  warnings.push_back(input.resolved["pull"].located(
      "the strand narrows below the metal " + near(grid, position_of_largest(grid, narrowing)) +
      ". Only as much is pulled as leaves through the lowest wall, so its surface moves too slowly "
      "above. " +
      taper_remedy));
}

void warn_of_idle_openings(const RegionMap& regions, const Case& input,
                           std::vector<std::string>& warnings) {
  const std::vector<Opening> openings = find_openings(regions, input.model);
  const auto review = [&](const Inlet& inlet, const Node& node) {
    const Node* flow = node.find("flow");
    if (flow == nullptr || !inlet.open) return;
    const auto faces = static_cast<double>(std::ranges::count(openings, &inlet, &Opening::inlet));
    if (max_over_ranks(regions.grid().comm(), faces) > 0) return;
    warnings.push_back(
        flow->located("this opening touches no metal, so nothing is fed through it"));
  };
  for (int index = 0; index < 2 * regions.grid().dim(); ++index) {
    const Wall& wall = input.model.walls[index];
    const Node* node = input.resolved["boundaries"].find(wall_names[index]);
    const auto is_open = [](const Patch& patch) { return patch.inlet.open; };
    if (node != nullptr && std::ranges::none_of(wall.patches, is_open)) review(wall.inlet, *node);
    for (std::size_t patch = 0; node != nullptr && patch < wall.patches.size(); ++patch)
      review(wall.patches[patch].inlet, (*node)["patches"].items[patch]);
  }
}

void warn_of_sources(const RegionMap& regions, const Case& input,
                     std::vector<std::string>& warnings) {
  const Node* list = input.resolved.find("sources");
  for (std::size_t index = 0; list != nullptr && index < list->items.size(); ++index) {
    const SourceData& source = input.model.sources[index];
    if (volume_of(regions, portions_of(regions, source.place)) == 0) {
      warnings.push_back(list->items[index].located(
          "this has no effect, as no cell that it could act on lies in its region or shape"));
    }
    const MagneticData* magnet = source.magnet();
    if (magnet == nullptr) continue;
    const double radius = StirringAxis(regions, input.model.walls).radius;
    if (skin_depth(*magnet) >= radius) continue;
    warnings.push_back(list->items[index].located(fmt::format(
        "the skin depth, {:.3g} m, is less than the casting's radius of {:.3g} m. The metal would "
        "shield its core from the field, which is not modelled, so the stirring is too strong. The "
        "model holds up to {:.2g} Hz",
        skin_depth(*magnet), radius,
        magnet->angular_frequency / (2 * std::numbers::pi) *
            std::pow(skin_depth(*magnet) / radius, 2))));
  }
}

}  // namespace

RegionMap map_regions(const Grid& grid, const Case& input) {
  RegionMap regions(grid, input.model.bodies());
  if (regions.metal_volume() == 0) {
    input.resolved["regions"].fail(
        "no cell is left to the alloy. Later regions cover earlier ones, so give the casting after "
        "its mould; and check that its size is in metres, and more than a cell");
  }
  if (input.model.pull > 0) require_free_way_down(regions, input.resolved["pull"]);
  if (input.model.pull > 0 || input.model.material.packing < 1) {
    const bool open = !find_openings(regions, input.model).empty();
    if (max_over_ranks(grid.comm(), open ? 1 : 0) == 0)
      input.resolved["boundaries"].fail(
          "this case needs an opening, and no open wall or patch touches the metal");
  }
  return regions;
}

std::vector<std::string> region_warnings(const RegionMap& regions, const Case& input) {
  std::vector<std::string> warnings;
  std::vector<RegionRemark> remarks = remarks_on(regions);
  const bool melts = input.initial.temperature < input.model.closure->landmarks().liquidus;
  if (const auto chilled = remark_on_chilled_walls(regions, input.model, melts))
    remarks.push_back(*chilled);
  if (const auto ends = remark_on_turned_ends(regions, input.model)) remarks.push_back(*ends);
  for (const auto& [region, text] : remarks) {
    if (regions.is_plain()) {
      warnings.push_back(input.resolved["domain"].located("the casting: " + text));
      continue;
    }
    const Node& list = input.resolved["regions"];
    warnings.push_back(region == 0 ? list.located("the alloy that no region covers: " + text)
                                   : list.items[region - 1].located(
                                         "'" + input.model.regions[region].name + "': " + text));
  }
  for (const int index : idle_interfaces(regions, input.model)) {
    warnings.push_back(input.resolved["interfaces"].items[index].located(
        "this has no effect, as its two sides do not touch on this grid, or a later entry replaces "
        "it"));
  }
  if (input.model.feeds()) warn_of_idle_openings(regions, input, warnings);
  if (input.model.pull > 0) warn_of_taper(regions, input, warnings);
  warn_of_sources(regions, input, warnings);
  for (const Probe& probe : input.output.probes) {
    if (regions.role_of(regions.at(probe.position)) != Role::outside) continue;
    warnings.push_back(input.resolved["output"]["probes"][probe.name].located(
        "this probe is in a region that is cut out, so it will read NaN"));
  }
  return warnings;
}

}  // namespace ingot
