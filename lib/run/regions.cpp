#include "run/regions.hpp"

#include "observe/survey.hpp"

namespace ingot {

RegionMap map_regions(const Grid& grid, const Case& input) {
  RegionMap regions(grid, input.model.bodies());
  if (regions.metal_volume() == 0) {
    input.resolved["regions"].fail(
        "no cell is left to the alloy. Later regions cover earlier ones, so give the casting after "
        "its mould; and check that its size is in metres, and more than a cell");
  }
  return regions;
}

std::vector<std::string> region_warnings(const RegionMap& regions, const Case& input) {
  std::vector<std::string> warnings;
  for (const auto& [region, text] : remarks_on(regions)) {
    const Node& list = input.resolved["regions"];
    warnings.push_back(region == 0 ? list.located("the alloy that no region covers: " + text)
                                   : list.items[region - 1].located(
                                         "'" + input.model.regions[region].name + "': " + text));
  }
  for (const int index : idle_interfaces(regions, input.model)) {
    warnings.push_back(input.resolved["interfaces"].items[index].located(
        "this has no effect, as the two do not touch on this grid, or a later entry replaces it"));
  }
  for (const Probe& probe : input.output.probes) {
    if (regions.role_of(regions.at(probe.position)) != Role::outside) continue;
    warnings.push_back(input.resolved["output"]["probes"][probe.name].located(
        "this is in a region that is cut out, so it will read NaN"));
  }
  return warnings;
}

}  // namespace ingot
