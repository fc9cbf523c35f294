#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/text.hpp"
#include "input/keys.hpp"
#include "input/quantity.hpp"
#include "input/sections/sections.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

/// The values at the liquidus. `tables` gets the rest, if either phase's varies.
PhasePair make_pair(const Node& node, double liquidus, FileReader& files,
                    std::optional<PhaseTables>& tables) {
  const auto of_phase = [&](const char* phase) {
    return Table(make_points(node.find(phase) != nullptr ? node[phase] : node, files));
  };
  const PhaseTables given = {of_phase("solid"), of_phase("liquid")};
  if (given.varies_with_temperature()) tables = given;
  return {given.solid(liquidus), given.liquid(liquidus)};
}

using Names = std::vector<std::string>;

/// The keys that say where an alloy freezes, for each way of saying it.
Names keys_of(Freezing kind) {
  switch (kind) {
    case Freezing::solutes:
      return {"solutes", "melting_point", "eutectic_temperature"};
    case Freezing::diagram:
      return {"phase_diagram", "concentration", "solutal_expansion"};
    case Freezing::path:
      return {"freezing_path", "solutes"};
    default:
      return {"concentration",         "melting_point",  "eutectic_concentration",
              "partition_coefficient", "liquidus_slope", "solutal_expansion"};
  }
}

Freezing freezing_of(const Node& section) {
  const auto has = [&](const char* key) {
    return section.find(key) != nullptr && !section[key].is(Node::Kind::null);
  };
  if (has("freezing_path")) return Freezing::path;
  if (has("phase_diagram")) return Freezing::diagram;
  return has("solutes") ? Freezing::solutes : Freezing::linear_binary;
}

/// Whether a key belongs only to other ways than this.
bool is_foreign(const Node& entry, Freezing kind) {
  const auto belongs = [&](Freezing way) {
    return std::ranges::count(keys_of(way), lower_case(entry.name)) > 0;
  };
  return !belongs(kind) &&
         std::ranges::any_of(std::array{Freezing::linear_binary, Freezing::solutes,
                                        Freezing::diagram, Freezing::path},
                             belongs);
}

/// A preset's solutes keep their order, and each of their keys can be overridden alone.
void merge_solutes(Node& section, const Node& preset) {
  Node* given = section.find("solutes");
  if (given == nullptr || !given->is(Node::Kind::map) || preset.find("solutes") == nullptr) return;
  Node merged = preset["solutes"];
  for (Node own : given->items) {
    if (Node* shipped = merged.find(own.name)) {
      own.merge_beneath(*shipped);
      own.name = shipped->name;
      *shipped = own;
    } else {
      merged.items.push_back(own);
    }
  }
  given->items = merged.items;
}

std::optional<Node> find_preset(Node& section, const std::string& path, const std::string& shelf,
                                const std::string& noun) {
  Node* preset = section.find("preset");
  if (preset == nullptr || !preset->is(Node::Kind::word)) return std::nullopt;
  preset->path = path + ".preset";
  const auto file = find_shipped(shelf, preset->text);
  if (!file)
    preset->fail("there is no " + noun + " '" + preset->text + "'; " +
                 suggest(preset->text, shipped_names(shelf)));
  preset->text = file->name;
  return parse_yaml(file->text, preset->origin + " (preset " + file->name + ")", false);
}

/// A preset's metal shrinks only if the case asks for that.
void choose_density(Node& section, std::optional<Node>& preset) {
  Node* shipped = preset ? preset->find("density") : nullptr;
  const bool has_two = shipped != nullptr && shipped->is(Node::Kind::map);
  Node* given = section.find("density");
  if (given != nullptr && lower_case(trimmed(given->text)) == "by_phase") {
    given->path = "alloy.density";
    if (!has_two)
      given->fail(
          "this needs a preset that knows its solid's density; give {solid: ..., liquid: ...}");
    given->kind = Node::Kind::map;
    given->items = shipped->items;
  } else if (has_two) {
    Node liquid = (*shipped)["liquid"];
    liquid.name = "density";
    *shipped = liquid;
  }
}

/// Whether a section that is not yet resolved has a concentration of 0.
bool states_pure_metal(const Node& section) {
  const Node* given = section.find("concentration");
  if (given == nullptr || !given->is(Node::Kind::word)) return false;
  Node concentration = *given;
  concentration.path = "alloy.concentration";
  return parse_quantity(concentration, "wt%") == 0;
}

/// A preset with a curved diagram may hold straight lines too, for the cases that set one of their
/// keys or have no solute.
Freezing freezing_with(const Node& section, const Node& preset) {
  if (const Freezing own = freezing_of(section); own != Freezing::linear_binary) return own;
  const auto is_straight = [](const Node& entry) { return is_foreign(entry, Freezing::diagram); };
  const bool straight =
      preset.find("liquidus_slope") != nullptr &&
      (states_pure_metal(section) || std::ranges::any_of(section.items, is_straight));
  return straight ? Freezing::linear_binary : freezing_of(preset);
}

void add_binary(const Node& section, Alloy& alloy) {
  const auto value = [&](const char* key) { return needed(section, key).number; };
  alloy.concentration = value("concentration");
  alloy.solutal_expansion = value("solutal_expansion");
  alloy.melting_point = value("melting_point");
  alloy.eutectic_concentration = value("eutectic_concentration");
  alloy.partition_coefficient = value("partition_coefficient");
  alloy.liquidus_slope = value("liquidus_slope");
  if (alloy.concentration > alloy.eutectic_concentration)
    reject_hypereutectic(section["concentration"], alloy.eutectic_concentration);
  if (alloy.eutectic_temperature() <= absolute_zero) {
    section["liquidus_slope"].fail(fmt::format(
        "this puts the eutectic at {:g} C, under absolute zero; the slope is in K for each wt%",
        alloy.eutectic_temperature()));
  }
}

void add_freezing(const Node& section, FileReader& files, Alloy& alloy) {
  const Freezing kind = alloy.freezing = freezing_of(section);
  for (const Node& entry : section.items) {
    if (!is_foreign(entry, kind)) continue;
    entry.fail(
        fmt::format("an alloy with '{}' does not take this key; its freezing is described by: {}",
                    keys_of(kind).front(), fmt::join(keys_of(kind), ", ")));
  }
  if (kind == Freezing::linear_binary) add_binary(section, alloy);
  if (kind == Freezing::solutes) add_solutes(section, alloy);
  if (kind == Freezing::diagram) add_diagram(section, files, alloy);
  if (kind == Freezing::path) add_path(section, files, alloy);
}

void add_permeability(const Node& section, int dim, Alloy& alloy) {
  const Node& factor = section["permeability_factor"];
  alloy.permeability_factor.fill(factor.number);
  if (factor.is(Node::Kind::list)) alloy.permeability_factor = make_vector(factor, dim);
  const Node& spacing = section["dendrite_arm_spacing"];
  alloy.dendrite_arm_spacing = spacing.number;
  if (!spacing.is(Node::Kind::map)) return;
  alloy.dendrite_arm_spacing = spacing["coefficient"].number;
  alloy.spacing_law = {spacing["exponent"].number, spacing["min"].number, spacing["max"].number};
  if (alloy.spacing_law->least > alloy.spacing_law->most)
    spacing["max"].fail(
        "this is under 'min'; the coarsest arm spacing cannot be less than the finest");
}

GrainData make_grains(const Node& section, const Alloy& alloy) {
  const auto given = [&](const char* key) { return number_if_any(section.find(key)); };
  if (given("diameter").has_value() == given("number").has_value())
    section.fail("give either the grains' 'diameter' or their 'number' in a cubic metre");
  if (!given("density_excess") && alloy.packing == 1) {
    section.fail(
        "'density_excess' is missing: say by how many kg/m3 grains are denser than the liquid, or "
        "give alloy.density a value for each phase");
  }
  if (given("density_excess").value_or(0) <= -alloy.density)
    section["density_excess"].fail("this would leave the grains without any weight");
  return {.diameter = given("diameter").value_or(0),
          .number = given("number").value_or(0),
          .packing = section["packing"].number,
          .density_excess = given("density_excess").value_or((alloy.packing - 1) * alloy.density),
          .columnar_gradient = given("columnar_gradient")};
}

}  // namespace

const Node& needed(const Node& map, const std::string& name) {
  if (map.find(name) != nullptr) return map[name];
  const std::vector<const Key*> keys = map.key->children();
  map.fail("'" + name + "' is missing; it takes " +
           (*std::ranges::find(keys, name, &Key::name))->accepted());
}

double solid_mixing(const Node& model) {
  if (model.is(Node::Kind::word)) return model.text == "lever" ? 1 : 0;
  const double fourier = model["back_diffusion"].number;
  return fourier / (0.5 + fourier);  // Ohnaka's 2F / (1 + 2F)
}

void reject_hypereutectic(const Node& concentration, double eutectic) {
  concentration.fail(fmt::format(
      "{} wt% is beyond the eutectic at {} wt%; describe the alloy with the other element as "
      "solvent. Its concentration is then {:g} wt% and its eutectic {:g} wt%; give that element's "
      "melting point, liquidus and solidus, and change the sign of solutal_expansion",
      concentration.number, eutectic, 100 - concentration.number, 100 - eutectic));
}

void require_latent_heat(const Node& section, const Model& model) {
  constexpr int samples = 100;
  const Material& material = model.material;
  const Closure::Landmarks& nominal = model.closure->landmarks();
  const double highest = number_if_any(section.find("melting_point")).value_or(nominal.liquidus);
  for (int n = 0; n <= samples; ++n) {
    const double temperature =
        std::lerp(std::max(highest, nominal.liquidus), nominal.eutectic, 1.0 * n / samples);
    if (material.enthalpy(temperature, 1) > material.enthalpy(temperature, 0) &&
        material.heat.latent_heat(temperature) > 0)
      continue;
    section["specific_heat"].fail(fmt::format(
        "the phases differ so much that the latent heat would be negative at {:g} C", temperature));
  }
}

void apply_preset(Node& section, const std::string& path, const std::string& shelf,
                  const std::string& noun) {
  if (const auto preset = find_preset(section, path, shelf, noun)) section.merge_beneath(*preset);
}

// A case that says in another way than its preset where the alloy freezes keeps only the rest of
// it.
void complete_alloy(Node& section) {
  auto preset = find_preset(section, "alloy", "cases/alloys", "alloy");
  choose_density(section, preset);
  if (preset) {
    const Freezing kind = freezing_with(section, *preset);
    std::erase_if(preset->items, [&](const Node& entry) {
      return is_foreign(entry, kind) || (entry.name == "solutes" && kind == Freezing::path);
    });
    merge_solutes(section, *preset);
    section.merge_beneath(*preset);
  }
  if (freezing_of(section) == Freezing::linear_binary && states_pure_metal(section)) {
    // Without solute these have no effect; any valid phase diagram will do.
    section.merge_beneath(
        parse_yaml("{solutal_expansion: 0, eutectic_concentration: 50, partition_coefficient: 0.5, "
                   "liquidus_slope: -0.01}",
                   section.origin, false));
  }
}

Alloy make_alloy(const Node& section, int dim, FileReader& files) {
  Alloy alloy;
  const Node& density = section["density"];
  alloy.density = density.number;
  if (density.is(Node::Kind::map)) {
    alloy.density = density["liquid"].number;
    alloy.packing = density["solid"].number / alloy.density;
    if (alloy.packing < 0.5 || alloy.packing > 2)
      density.fail("the densities of solid and liquid may differ by a factor of up to 2");
  }
  alloy.latent_heat = section["latent_heat"].number;
  alloy.liquid_diffusivity = section["liquid_diffusivity"].number;
  alloy.solid_mixing = solid_mixing(section["microsegregation"]);
  if (const Node* table = section.find("liquid_density")) {
    alloy.tables.liquid_density = Table(make_points(*table, files));
  } else {
    alloy.thermal_expansion = needed(section, "thermal_expansion").number;
  }
  add_permeability(section, dim, alloy);
  add_freezing(section, files, alloy);
  if (const Node* grains = section.find("grains");
      grains != nullptr && !grains->is(Node::Kind::null))
    alloy.grains = make_grains(*grains, alloy);
  const double liquidus = alloy.liquidus();
  alloy.specific_heat =
      make_pair(section["specific_heat"], liquidus, files, alloy.tables.specific_heat);
  alloy.conductivity =
      make_pair(section["conductivity"], liquidus, files, alloy.tables.conductivity);
  const Table viscosity(make_points(section["viscosity"], files));
  alloy.viscosity = viscosity(liquidus);
  if (viscosity.varies()) alloy.tables.viscosity = viscosity;
  return alloy;
}

}  // namespace ingot
