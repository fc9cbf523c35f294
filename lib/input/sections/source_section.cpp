// The list of sources, and the materials that burn.
#include <numbers>

#include "input/formula.hpp"
#include "input/sections/sections.hpp"

namespace ingot {
namespace {

Strength make_strength(const Node& node, const Key& key, int dim, FileReader& files) {
  if (node.is(Node::Kind::word)) return make_timed_formula(node, dim, key.bounds, key.unit);
  return {.table = {make_points(node, files)}};
}

/// A shape alone takes in the moulds too, if they can be acted on.
Place make_place(const Node& entry, bool in_moulds, const Model& model, const Domain& domain,
                 FileReader& files) {
  const Node* name = entry.find("region");
  const Node* shape = entry.find("shape");
  Place place;
  if (shape != nullptr) place.shape = make_shape(*shape, domain, files);
  if (name != nullptr) place.regions = find_regions(*name, model.regions);
  for (int region = 0; name == nullptr && region < std::ssize(model.regions); ++region) {
    const Role role = model.regions[region].role;
    if (role == Role::metal || (role == Role::mould && in_moulds && shape != nullptr))
      place.regions.push_back(region);
  }
  return place;
}

ForceData make_force(const Node& list, const Domain& domain, FileReader& files) {
  const auto count = static_cast<int>(list.items.size());
  if (count != domain.dim && !(domain.axisymmetric && count == 3)) {
    list.fail(domain.axisymmetric
                  ? "expected a list of the radial and the axial force, and optionally that around "
                    "the axis"
                  : "expected a list with one entry for each axis, such as [0, \"1e3*x\"" +
                        std::string(domain.dim == 3 ? ", 0]" : "]"));
  }
  ForceData force;
  for (const Node& item : list.items)
    force.components.push_back(make_strength(item, *list.key, domain.dim, files));
  return force;
}

MagneticData make_magnet(const Node& node, const Model& model, const Domain& domain,
                         FileReader& files) {
  if (domain.dim == 2 && !domain.axisymmetric)
    node.fail(
        "this field has an axis, so the case must be axisymmetric or 3D; in a plane, give a "
        "`force`");
  const bool rotates = node.name == "rotating_field";
  for (int wall = domain.axisymmetric ? 2 : 0; wall < 2 * domain.dim; ++wall) {
    const bool is_side = wall / 2 + 1 < domain.dim;
    if ((is_side && domain.periodic[wall / 2]) || (is_side == rotates && model.walls[wall].mirrors))
      node.fail(
          std::string(
              "this magnetic field does not have the symmetry or periodicity that is set on ") +
          wall_names[wall] + "; model the whole casting");
  }
  const std::string& direction = node["direction"].text;
  return {.flux_density = {make_points(node["flux_density"], files)},
          .angular_frequency = 2 * std::numbers::pi * node["frequency"].number,
          .conductivity = node["conductivity"].number,
          .sense = direction == "up" || direction == "anticlockwise" ? 1.0 : -1.0};
}

SourceData make_listed(const Node& entry, const Model& model, const Domain& domain,
                       FileReader& files) {
  const Node* what = nullptr;
  for (const Node& item : entry.items) {
    if (item.name == "region" || item.name == "shape") continue;
    if (what != nullptr)
      item.fail("a source does one thing, and this one has `" + what->name +
                "` already; list a second source");
    what = &item;
  }
  if (what == nullptr)
    entry.fail("a source needs one of heat, power, force, rotating_field and travelling_field");
  SourceData source;
  if (what->name == "force") {
    source.kind = make_force(*what, domain, files);
  } else if (what->name == "rotating_field") {
    source.kind = RotatingField{make_magnet(*what, model, domain, files)};
  } else if (what->name == "travelling_field") {
    source.kind = TravellingField{make_magnet(*what, model, domain, files),
                                  2 * std::numbers::pi / (*what)["wavelength"].number};
  } else {
    source.kind =
        HeatData{make_strength(*what, *what->key, domain.dim, files), what->name == "power"};
  }
  source.place = make_place(entry, !source.pushes(), model, domain, files);
  const auto is_metal = [&](int region) { return model.regions[region].role == Role::metal; };
  if (source.pushes() && !std::ranges::all_of(source.place.regions, is_metal))
    entry["region"].fail(
        "this is a mould, and a force acts only on the melt; name a region of the alloy");
  return source;
}

void add_exothermic(const Node& material, const Model& model, std::vector<SourceData>& sources) {
  const Node* burning = material.find("exothermic");
  if (burning == nullptr) return;
  Place place;
  for (int region = 1; region < std::ssize(model.regions); ++region) {
    if (model.regions[region].material == material.name) place.regions.push_back(region);
  }
  if (place.regions.empty()) return;
  const Node& given = *burning;
  sources.push_back(
      {place, ExothermicData{.ignition = given["ignition"].number,
                             .heat = given["heat"].number * material["density"].number,
                             .duration = given["duration"].number}});
}

}  // namespace

std::vector<SourceData> make_sources(const Node& root, const Model& model, const Domain& domain,
                                     FileReader& files) {
  std::vector<SourceData> sources;
  if (const Node* list = root.find("sources")) {
    for (const Node& entry : list->items)
      sources.push_back(make_listed(entry, model, domain, files));
  }
  if (const Node* materials = root.find("materials")) {
    for (const Node& material : materials->items) add_exothermic(material, model, sources);
  }
  return sources;
}

}  // namespace ingot
