#include "input/case.hpp"

#include "formats/text.hpp"
#include "input/resolve.hpp"
#include "input/sections/sections.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

using Kind = Node::Kind;

/// Lists every wall, so that the resolved case shows their defaults.
void complete_walls(Node& document) {
  const Node* domain = document.find("domain");
  const Node* size = domain != nullptr ? domain->find("size") : nullptr;
  if (size == nullptr) return;
  const Node empty = {.kind = Kind::map, .origin = document.origin};
  const auto unset = [](const Node* node) { return node == nullptr || node->is(Kind::null); };
  if (unset(document.find("boundaries"))) set_value(document, "boundaries", empty);
  Node& walls = *document.find("boundaries");
  for (int wall = 0; wall < (size->items.size() == 3 ? 6 : 4) && walls.is(Kind::map); ++wall) {
    if (unset(walls.find(wall_names[wall]))) set_value(walls, wall_names[wall], empty);
  }
}

/// The axis is no wall, so its default is another.
void complete_axis(Node& resolved, const Node& as_given) {
  const Node* origin = resolved["domain"].find("origin");
  if (resolved["domain"]["geometry"].text != "axisymmetric") return;
  if (origin != nullptr && !origin->items.empty() && origin->items[0].number != 0) return;
  if (as_given["boundaries"]["x_min"].find("flow") == nullptr) {
    resolved.find("boundaries")->find("x_min")->find("flow")->text = "symmetry";
  }
}

Point make_gravity(const Node& node, const Domain& domain) {
  const int dim = domain.dim;
  if (node.is(Kind::list)) {
    const Point vector = make_vector(node, dim);
    if (domain.axisymmetric && vector[0] != 0)
      node.fail("in an axisymmetric case gravity acts along the axis, y");
    return vector;
  }
  if (node.number < 0) {
    node.fail(
        "a single number acts downward and cannot be negative; for another direction give a "
        "vector");
  }
  Point gravity{};
  if (node.number > 0) gravity[dim - 1] = -node.number;
  return gravity;
}

Numerics make_numerics(const Node& section) {
  return {.scheme = section["scheme"].text == "large_step" ? large_step_scheme : published_scheme,
          .second_order = section["convection"].text == "second_order",
          .minimal_model = section["momentum"].text == "minimal",
          .channel_width = number_if_any(section.find("channel_width")),
          .eddy_viscosity = section["turbulence"].text == "eddy_viscosity",
          .fronts_within_cells = section["fronts"].text == "within_cells"};
}

bool states_numerics(const Node& as_given, const char* key) {
  const Node* section = as_given.find("numerics");
  return section != nullptr && section->find(key) != nullptr;
}

/// The published scheme has the paper's default.
void complete_convection(Node& resolved, const Node& as_given) {
  Node& section = *resolved.find("numerics");
  if (section["scheme"].text == "published" && !states_numerics(as_given, "convection"))
    section.find("convection")->text = "upwind";
}

void settle_feeding(const Node& root, const Domain& domain, Model& model) {
  if ((model.feeds() || model.grains) && model.numerics.scheme.weighted_mobility < 1)
    root["numerics"]["scheme"].fail(
        "the published scheme has one density and a solid at rest, so it allows no shrinkage, pull "
        "or grains; use large_step");
  if (!model.feeds()) return;
  const char* remedy = "; give a wall or a patch `flow: open`";
  if (model.material.packing < 1 && !model.has_opening())
    root["alloy"]["density"].fail(
        std::string("this alloy expands as it freezes, and a closed box has no room for that") +
        remedy);
  if (model.pull == 0) return;
  if (!model.has_opening())
    root["pull"].fail(std::string("melt must replace the metal that leaves") + remedy);
  if (domain.periodic[domain.dim - 1])
    root["pull"].fail("the metal leaves through the lowest wall, which cannot be periodic");
  if (root["time"]["end"].text == "solidified")
    root["time"]["end"].fail("a pulled casting never freezes through; give `steady` or a time");
}

/// A pulled casting has another default.
void complete_end(Node& resolved, const Node& as_given) {
  const Node* time = as_given.find("time");
  if (number_if_any(resolved.find("pull")).value_or(0) > 0 &&
      (time == nullptr || time->find("end") == nullptr))
    resolved.find("time")->find("end")->text = "steady";
}

TimeSettings make_time(const Node& section) {
  return {.end = number_if_any(section.find("end")),
          .until_steady = section["end"].text == "steady",
          .step = number_if_any(section.find("step")),
          .tolerance = section["tolerance"].number,
          .max_step = number_if_any(section.find("max_step"))};
}

std::string make_preset(Node& preset) {
  const auto file = find_shipped("options", preset.text);
  if (!file) {
    preset.fail("there is no preset '" + preset.text + "'; " +
                suggest(preset.text, shipped_names("options")));
  }
  return preset.text = file->name;
}

Node renaming_files(Node node, const Case& input,
                    const std::function<std::string(const InputFile&)>& rename) {
  const auto file = std::ranges::find(input.files, node.text,
                                      [](const InputFile& own) { return own.source.string(); });
  if (node.names_file && file != input.files.end()) node.text = rename(*file);
  for (Node& item : node.items) item = renaming_files(std::move(item), input, rename);
  return node;
}

}  // namespace

Node resolve_case(Node document) {
  if (!document.is(Kind::map)) {
    document.fail(
        "a case is a YAML map with at least 'alloy' and 'domain'; `ingot cases` shows examples");
  }
  if (Node* alloy = document.find("alloy")) complete_alloy(*alloy);
  complete_walls(document);
  complete_materials(document);
  Node resolved = resolve(document);
  place_shares(resolved);
  complete_axis(resolved, document);
  complete_end(resolved, document);
  complete_convection(resolved, document);
  settle_initial_snapshot(*resolved.find("initial"), document.find("initial"));
  return resolved;
}

Case make_case(Node document, const std::string& name, FileReader files) {
  Case input;
  input.name = name;
  for (const char* key : {"convection", "channel_width", "fronts"}) {
    if (!states_numerics(document, key)) input.unstated_numerics.emplace_back(key);
  }
  input.resolved = resolve_case(std::move(document));
  const Node& root = input.resolved;
  input.domain = make_domain(root["domain"]);
  input.domain.periodic = periodic_axes(root["boundaries"]);

  input.alloy = make_alloy(root["alloy"], input.domain.dim, files);
  Model& model = input.model;
  const std::shared_ptr<const Closure> closure = make_closure(input.alloy);
  input.initial = make_initial(root["initial"], input.domain, input.alloy, *closure);
  model = {.material = Material(input.alloy),
           .closure = closure,
           .gravity = make_gravity(root["gravity"], input.domain),
           .walls = make_walls(root["boundaries"], input.domain, input.alloy.liquidus(), files),
           .numerics = make_numerics(root["numerics"]),
           .regions = make_regions(root, input.domain, files)};
  model.interfaces = make_interfaces(root.find("interfaces"), model.regions, files);
  model.sources = make_sources(root, model, input.domain, files);
  model.swirls =
      input.domain.axisymmetric && std::ranges::any_of(model.sources, &SourceData::turns);
  if (model.numerics.channel_width > input.domain.longest_side())
    root["numerics"]["channel_width"].fail(
        "this is wider than the box; a plain number is read as metres");
  require_latent_heat(root["alloy"], model);
  input.files = files.files();
  input.file_notes = files.notes();
  model.pull = number_if_any(root.find("pull")).value_or(0);
  if (const auto& [x, y, z] = model.gravity; input.alloy.grains)
    model.grains = std::make_shared<GrainLaw>(input.alloy, std::hypot(x, y, z));
  settle_feeding(root, input.domain, model);
  if (const Node* from = root["initial"].find("from")) input.initial_snapshot = from->text;

  const Node& time = root["time"];
  input.time = make_time(time);
  outline_tables(model, input.initial.temperature, input.time.tolerance);
  input.solver_preset = make_preset(*input.resolved.find("solver")->find("preset"));
  input.solver_options = root["solver"]["options"].text;
  input.output = make_output(root["output"], input);
  input.checkpoint = {.interval = number_if_any(root["checkpoint"].find("interval")),
                      .wall_interval = number_if_any(root["checkpoint"].find("wall_interval"))};
  if (input.time.until_steady) {
    require_steady_walls(time["end"], model, input.domain);
  } else if (!input.time.end) {
    require_freezing(time["end"], input);
  }
  return input;
}

Case parse_case(const std::string& text, const std::string& source,
                const std::vector<std::string>& overrides, const FileReader& files) {
  Node document = parse_yaml(text, source);
  if (document.is(Kind::map)) {
    for (const std::string& assignment : overrides) apply_override(document, assignment);
  }
  return make_case(std::move(document), std::filesystem::path(source).stem(), files);
}

Node resolve_stored_case(Node document) {
  if (!states_numerics(document, "fronts")) apply_override(document, "numerics.fronts=at_centres");
  const bool before_channel_width = !states_numerics(document, "channel_width");
  Node stored = resolve_case(document);
  if (!before_channel_width || !make_numerics(stored["numerics"]).second_order) return stored;
  apply_override(document, "numerics.channel_width=0");
  return resolve_case(std::move(document));
}

Case continuing(const Node& stored, Case input) {
  Node& section = *input.resolved.find("numerics");
  if (section["scheme"].text != stored["numerics"]["scheme"].text) return input;
  for (const std::string& key : input.unstated_numerics)
    *section.find(key) = stored["numerics"][key];
  input.model.numerics = make_numerics(section);
  return input;
}

Node with_copies(const Case& input) {
  const std::filesystem::path folder = inputs_folder;
  Node stored = renaming_files(input.resolved, input,
                               [&](const InputFile& file) { return folder / file.copy; });
  if (input.initial_snapshot)
    stored.find("initial")->find("from")->text = folder / initial_snapshot_name;
  return stored;
}

Node with_digests(const Case& input) {
  return renaming_files(input.resolved, input,
                        [](const InputFile& file) { return "/contents/" + file.digest; });
}

std::vector<std::string> differences(const Node& one, const Node& other) {
  const bool like_entries = one.is(Kind::list) && other.is(Kind::list) &&
                            one.items.size() == other.items.size() && !one.items.empty() &&
                            one.items[0].is(Kind::map);
  if (!like_entries && (!one.is(Kind::map) || !other.is(Kind::map))) {
    return to_yaml(one) == to_yaml(other) ? std::vector<std::string>() : std::vector{one.path};
  }
  std::vector<std::string> paths;
  for (const Node& item : one.items) {
    const Node* twin =
        like_entries ? &other.items[&item - one.items.data()] : other.find(item.name);
    const auto inner = twin != nullptr ? differences(item, *twin) : std::vector{item.path};
    paths.insert(paths.end(), inner.begin(), inner.end());
  }
  for (const Node& item : other.items) {
    if (!like_entries && one.find(item.name) == nullptr) paths.push_back(item.path);
  }
  return paths;
}

}  // namespace ingot
