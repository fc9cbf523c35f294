#include "run/description.hpp"

#include <nlohmann/json.hpp>

#include "input/keys.hpp"

namespace ingot {
namespace {

using Entry = nlohmann::ordered_json;

/// Planes have up to this many cells along an axis, and the search for the metal up to the second.
constexpr int most_plane_cells = 600;
constexpr int most_search_cells = 48;
constexpr int curve_samples = 200;

Entry entry_for(const Node& node, const Key* key, const std::string& path, Entry& numbers) {
  if (node.key != nullptr) key = node.key;
  if (node.is(Node::Kind::word)) return node.text;
  if (node.is(Node::Kind::number)) {
    numbers[path] = {{"value", node.number},
                     {"unit", key->unit},
                     {"low", key->bounds.low},
                     {"high", key->bounds.high},
                     {"whole", (key->forms & whole) != 0}};
    return node.number;
  }
  Entry entry = node.is(Node::Kind::list) ? Entry::array() : Entry::object();
  for (const Node& item : node.items) {
    if (node.is(Node::Kind::list)) {
      entry.push_back(
          entry_for(item, key, path + "[" + std::to_string(entry.size()) + "]", numbers));
    } else {
      entry[item.name] =
          entry_for(item, key, (path.empty() ? "" : path + ".") + item.name, numbers);
    }
  }
  return entry;
}

Domain thinned(Domain domain, int most) {
  domain.periodic = {};
  for (int axis = 0; axis < domain.dim; ++axis) {
    const int count = std::min(domain.cells(axis), most);
    std::vector<double> faces;
    for (long n = 0; n <= count; ++n)
      faces.push_back(domain.faces[axis][n * domain.cells(axis) / count]);
    domain.faces[axis] = faces;
  }
  return domain;
}

Entry plane_of(const Domain& domain, const Model& model, int normal) {
  const Grid grid(PETSC_COMM_SELF, domain);
  const RegionMap regions(grid, model.bodies());
  Entry cells = Entry::array();
  for_each_cell(grid.layout().rows(),
                [&](Index n, const Triple& /*cell*/) { cells.push_back(regions.at(n)); });
  return {{"normal", normal}, {"faces", domain.faces}, {"region", cells}};
}

/// In 3D, across each axis: on a symmetry plane, or else through the metal's centre of volume.
Entry planes_of(const Case& input) {
  const Domain domain = thinned(input.domain, most_plane_cells);
  if (domain.dim == 2) return Entry::array({plane_of(domain, input.model, 2)});
  const Grid grid(PETSC_COMM_SELF, thinned(domain, most_search_cells));
  const RegionMap regions(grid, input.model.bodies());
  const Metric& cells = regions.cells();
  Entry planes = Entry::array();
  for (const int axis : {1, 2, 0}) {
    double place = 0;
    for_each_cell(regions.metal(), [&](Index /*n*/, const Triple& cell) {
      place += grid.centre(cell)[axis] * cells.volume.at(cell) / regions.metal_volume();
    });
    if (input.model.walls[2 * axis].mirrors) place = domain.low(axis);
    if (input.model.walls[2 * axis + 1].mirrors) place = domain.high(axis);
    Domain layer = domain;
    const int index = domain.cell_at(axis, place);
    layer.faces[axis] = {domain.faces[axis][index], domain.faces[axis][index + 1]};
    planes.push_back(plane_of(layer, input.model, axis));
  }
  return planes;
}

Entry freezing_of(const Model& model) {
  const Closure::Landmarks& nominal = model.closure->landmarks();
  Entry curve;
  for (const SoluteData& solute : model.material.solutes) curve["solutes"].push_back(solute.name);
  for (int n = 0; n <= curve_samples + 1; ++n) {
    LoneCell cell(model.material.solutes);
    const double share = std::min(1.0 * n / curve_samples, 1.0);
    model.closure->cool_to(cell.cells(), 0, std::lerp(nominal.liquidus, nominal.solidus, share),
                           n > curve_samples ? 0 : 1);
    curve["temperature"].push_back(cell.temperature);
    curve["liquid_fraction"].push_back(cell.liquid_fraction);
    curve["liquid"].push_back(
        std::vector(cell.liquid.begin(), cell.liquid.begin() + std::ssize(model.material.solutes)));
  }
  return curve;
}

/// Rows of temperature, liquid and solid; none unless the alloy is a binary.
Entry diagram_of(const Alloy& alloy) {
  std::vector<TieLine> ties = alloy.diagram;
  if (alloy.freezing == Freezing::linear_binary && alloy.has_solute()) {
    ties = {{alloy.melting_point, 0, 0},
            {alloy.eutectic_temperature(), alloy.eutectic_concentration,
             alloy.partition_coefficient * alloy.eutectic_concentration}};
  }
  Entry rows = Entry::array();
  for (const auto& [temperature, liquid, solid] : ties)
    rows.push_back({temperature, liquid, solid});
  return rows;
}

}  // namespace

std::string describe_case(const Case& input) {
  Entry numbers;
  Entry all = {{"name", input.name}, {"case", entry_for(input.resolved, nullptr, "", numbers)}};
  all["numbers"] = numbers;
  for (const Region& region : input.model.regions)
    all["regions"].push_back({{"name", region.name}, {"material", region.material}});
  all["planes"] = planes_of(input);
  all["freezing"] = freezing_of(input.model);
  all["diagram"] = diagram_of(input.alloy);
  return all.dump(-1, ' ', false, Entry::error_handler_t::replace) + "\n";
}

}  // namespace ingot
