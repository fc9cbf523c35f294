// Materials, regions and the interfaces between them.
#include <fmt/format.h>

#include "formats/text.hpp"
#include "input/sections/sections.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

using Kind = Node::Kind;

/// Of a mould for which none is given, in Celsius.
constexpr double room_temperature = 25;

bool same_name(const std::string& one, const std::string& other) {
  return lower_case(trimmed(one)) == lower_case(trimmed(other));
}

void complete_material(Node& material) {
  if (material.is(Kind::word)) {
    Node preset = material;
    preset.name = "preset";
    material.kind = Kind::map;
    material.items = {preset};
  }
  apply_preset(material, "materials." + material.name, "cases/materials", "material");
}

Conductor make_conductor(const Node& material, FileReader& files) {
  return {material["density"].number, Table(make_points(material["specific_heat"], files)),
          Table(make_points(material["conductivity"], files))};
}

void give_material(const Node& name, const Node* materials, FileReader& files, Region& region) {
  if (same_name(name.text, "alloy")) return;
  const Node* material = materials != nullptr ? materials->find(trimmed(name.text)) : nullptr;
  if (material == nullptr) {
    std::vector<std::string> known = shipped_names("cases/materials");
    known.emplace_back("alloy");
    if (materials != nullptr)
      std::ranges::transform(materials->items, std::back_inserter(known), &Node::name);
    name.fail("there is no material '" + name.text + "'; " + suggest(name.text, known));
  }
  region.role = Role::mould;
  region.material = material->name;
  region.solid = make_conductor(*material, files);
  region.temperature = [](const Point& /*position*/) { return room_temperature; };
}

Region make_region(const Node& entry, const Node* materials, const Domain& domain,
                   FileReader& files) {
  const Node* material = entry.find("material");
  const Node* thermal = entry.find("thermal");
  if ((material == nullptr) == (thermal == nullptr)) {
    entry.fail(
        "a region needs either a `material`, or a `thermal` condition for its surface if it is cut "
        "out");
  }
  Region region;
  if (const Node* shape = entry.find("shape")) region.shape = make_shape(*shape, domain, files);
  if (material != nullptr) {
    give_material(*material, materials, files, region);
  } else {
    region.role = Role::outside;
    region.material.clear();
    region.surface = make_thermal(*thermal, files);
  }
  if (const Node* temperature = entry.find("temperature")) {
    if (thermal != nullptr)
      temperature->fail(
          "a region that is cut out has no temperature of its own; its `thermal` condition sets "
          "one");
    region.temperature = make_temperature(*temperature, domain);
  }
  return region;
}

void name_region(const Node& entry, const std::vector<Region>& earlier, Region& region) {
  const Node* name = entry.find("name");
  region.name = name != nullptr ? trimmed(name->text) : fmt::format("region_{}", earlier.size());
  if (name == nullptr) return;
  require_printable_name(*name, region.name);
  const auto is_own = [&](const std::string& other) { return same_name(other, region.name); };
  if (std::ranges::any_of(wall_names, is_own) || (is_own("alloy") && region.role != Role::metal))
    name->fail("'" + region.name + "' already means something else; choose another name");
  if (std::ranges::any_of(earlier.begin() + 1, earlier.end(), is_own, &Region::name))
    name->fail("two regions are named '" + region.name + "'");
}

}  // namespace

std::vector<int> find_regions(const Node& name, const std::vector<Region>& regions) {
  std::vector<int> found;
  std::vector<std::string> known;
  for (int n = 0; n < std::ssize(regions); ++n) {
    const Region& region = regions[n];
    for (const std::string& own : {region.name, region.material}) {
      if (!own.empty() && std::ranges::count(known, own) == 0) known.push_back(own);
    }
    if (!same_name(name.text, region.name) &&
        (region.material.empty() || !same_name(name.text, region.material)))
      continue;
    if (region.role == Role::outside)
      name.fail("'" + name.text +
                "' is cut out; its `thermal` condition says how heat crosses its surface");
    found.push_back(n);
  }
  if (found.empty())
    name.fail("no region has the name or the material '" + name.text + "'; " +
              suggest(name.text, known));
  return found;
}

void complete_materials(Node& document) {
  const Node* regions = document.find("regions");
  for (const Node& region : regions != nullptr ? regions->items : std::vector<Node>()) {
    const Node* name = region.find("material");
    const auto shipped =
        name != nullptr ? find_shipped("cases/materials", name->text) : std::nullopt;
    const Node* materials = document.find("materials");
    if (shipped && (materials == nullptr || materials->find(shipped->name) == nullptr))
      set_value(document, "materials." + shipped->name, *name);
  }
  if (Node* materials = document.find("materials");
      materials != nullptr && materials->is(Kind::map)) {
    std::ranges::for_each(materials->items, complete_material);
  }
}

std::vector<Region> make_regions(const Node& root, const Domain& domain, FileReader& files) {
  const Node* materials = root.find("materials");
  if (const Node* clash = materials != nullptr ? materials->find("alloy") : nullptr)
    clash->fail("'alloy' is the metal that freezes; choose another name");
  std::vector<Region> regions(1);
  const Node* list = root.find("regions");
  if (list == nullptr) return regions;
  if (list->items.size() > most_regions)
    list->fail(fmt::format("there may be up to {} regions", most_regions));
  for (const Node& entry : list->items) {
    Region region = make_region(entry, materials, domain, files);
    name_region(entry, regions, region);
    regions.push_back(std::move(region));
  }
  return regions;
}

std::vector<Interface> make_interfaces(const Node* list, const std::vector<Region>& regions,
                                       FileReader& files) {
  std::vector<Interface> interfaces;
  if (list == nullptr) return interfaces;
  const auto is_metal = [&](int region) { return regions[region].role == Role::metal; };
  for (const Node& entry : list->items) {
    const Node& between = entry["between"];
    if (between.items.size() != 2) between.fail("expected two names, of materials or regions");
    Interface gap;
    for (int side = 0; side < 2; ++side)
      gap.sides[side] = find_regions(between.items[side], regions);
    gap.film = make_film(entry, files);
    if (std::ranges::any_of(gap.sides[1], is_metal)) std::swap(gap.sides[0], gap.sides[1]);
    if (std::ranges::any_of(gap.sides[1], is_metal))
      between.fail("regions of the alloy are one melt, with no gap between them");
    if (!is_metal(gap.sides[0][0]) && gap.film.follows_fraction())
      entry.fail("a table over liquid_fraction needs the alloy on one side");
    interfaces.push_back(std::move(gap));
  }
  return interfaces;
}

}  // namespace ingot
