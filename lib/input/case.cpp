#include "input/case.hpp"

#include "input/resolve.hpp"
#include "input/sections.hpp"
#include "input/shipped.hpp"
#include "input/text.hpp"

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

Point make_gravity(const Node& node, int dim) {
  if (node.is(Kind::list)) return make_vector(node, dim);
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
          .minimal_model = section["momentum"].text == "minimal"};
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

}  // namespace

Case make_case(Node document, const std::string& name, const std::filesystem::path& folder) {
  if (!document.is(Kind::map)) {
    document.fail(
        "a case is a YAML map with at least 'alloy' and 'domain'; `ingot cases` shows examples");
  }
  if (Node* alloy = document.find("alloy")) complete_alloy(*alloy);
  complete_walls(document);

  Case input;
  input.name = name;
  input.resolved = resolve(document);
  const Node& root = input.resolved;
  input.domain = make_domain(root["domain"]);
  const int dim = input.domain.dim;

  input.alloy = make_alloy(root["alloy"], dim);
  Model& model = input.model;
  model = {.material = Material(input.alloy),
           .closure = make_closure(input.alloy),
           .gravity = make_gravity(root["gravity"], dim),
           .walls = make_walls(root["boundaries"], input.domain),
           .numerics = make_numerics(root["numerics"])};
  input.initial = make_initial(root["initial"], input.domain, input.alloy);
  input.initial_snapshot =
      take_initial_snapshot(*input.resolved.find("initial"), document.find("initial"), folder);

  const Node& time = root["time"];
  input.time = make_time(time);
  outline_tables(model.walls, input.initial.temperature, input.time.tolerance);
  input.solver_preset = make_preset(*input.resolved.find("solver")->find("preset"));
  input.solver_options = root["solver"]["options"].text;
  input.output = make_output(root["output"], input);
  input.checkpoint = {.interval = number_if_any(root["checkpoint"].find("interval")),
                      .wall_interval = number_if_any(root["checkpoint"].find("wall_interval"))};
  if (input.time.until_steady) {
    require_steady_walls(time["end"], model.walls, input.domain);
  } else if (!input.time.end) {
    require_freezing(time["end"], model.walls, input.alloy, input.initial);
  }
  return input;
}

Case parse_case(const std::string& text, const std::string& source,
                const std::vector<std::string>& overrides) {
  Node document = parse_yaml(text, source);
  if (document.is(Kind::map)) {
    for (const std::string& assignment : overrides) apply_override(document, assignment);
  }
  const std::filesystem::path file = source;
  return make_case(std::move(document), file.stem(), file.parent_path());
}

std::vector<std::string> differences(const Node& one, const Node& other) {
  if (!one.is(Kind::map) || !other.is(Kind::map)) {
    return to_yaml(one) == to_yaml(other) ? std::vector<std::string>() : std::vector{one.path};
  }
  std::vector<std::string> paths;
  for (const Node& item : one.items) {
    const Node* twin = other.find(item.name);
    const auto inner = twin != nullptr ? differences(item, *twin) : std::vector{item.path};
    paths.insert(paths.end(), inner.begin(), inner.end());
  }
  for (const Node& item : other.items) {
    if (one.find(item.name) == nullptr) paths.push_back(item.path);
  }
  return paths;
}

}  // namespace ingot
