#include "input/node.hpp"

#include <fmt/format.h>
#include <yaml-cpp/emitter.h>

#include <algorithm>
#include <regex>
#include <utility>

#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

void emit(YAML::Emitter& out, const Node& node, bool one_line) {
  const bool holds_maps = std::any_of(node.items.begin(), node.items.end(),
                                      [](const Node& item) { return item.is(Node::Kind::map); });
  switch (node.kind) {
    case Node::Kind::null:
      out << YAML::Null;
      break;
    case Node::Kind::word:
      out << node.text;
      break;
    case Node::Kind::number: {
      // YAML 1.1 readers take 1e-05 for a word, but 1.0e-05 for a number.
      const std::string text = fmt::format("{}", node.number);
      out << (text.find('.') == std::string::npos ? replace_all(text, "e", ".0e") : text);
      break;
    }
    case Node::Kind::list:
      out << (one_line || !holds_maps ? YAML::Flow : YAML::Block) << YAML::BeginSeq;
      for (const Node& item : node.items) emit(out, item, one_line);
      out << YAML::EndSeq;
      break;
    case Node::Kind::map:
      out << (one_line || node.items.empty() ? YAML::Flow : YAML::Block) << YAML::BeginMap;
      for (const Node& item : node.items) {
        out << YAML::Key << item.name << YAML::Value;
        emit(out, item, one_line);
      }
      out << YAML::EndMap;
      break;
  }
}

constexpr std::size_t longest_path = 2000;

/// The names that users give their probes and lines keep their letter case.
bool has_own_names(const Node& map) {
  return lower_case(map.name) == "probes" || lower_case(map.name) == "lines";
}

Node& entry_of(Node& map, const std::string& name, const Node& value) {
  if (!map.is(Node::Kind::map))
    map = {.kind = Node::Kind::map, .name = map.name, .origin = value.origin};
  Node* entry = map.find(name);
  if (entry != nullptr && (!has_own_names(map) || entry->name == name)) return *entry;
  return map.items.emplace_back(Node{.name = name});
}

Node& item_of(Node& list, std::size_t index, const std::string& name, const Node& value) {
  if (!list.is(Node::Kind::list))
    value.fail("the case has no list at '" + name + "'; give the whole list");
  if (index >= list.items.size())
    value.fail(fmt::format("'{}' is past the end: the list has {} entries, counted from 0", name,
                           list.items.size()));
  return list.items[index];
}

}  // namespace

const Node* Node::find(const std::string& wanted) const {
  if (!is(Kind::map)) return nullptr;
  const auto found = std::find_if(items.begin(), items.end(), [&](const Node& item) {
    return lower_case(item.name) == lower_case(wanted);
  });
  return found == items.end() ? nullptr : &*found;
}

Node* Node::find(const std::string& wanted) {
  return const_cast<Node*>(std::as_const(*this).find(wanted));
}

const Node& Node::operator[](const std::string& wanted) const {
  const Node* found = find(wanted);
  if (found == nullptr) fail("'" + wanted + "' is missing");
  return *found;
}

void Node::merge_beneath(const Node& defaults) {
  for (const Node& item : defaults.items) {
    if (find(item.name) == nullptr) items.push_back(item);
  }
}

std::string Node::located(const std::string& message) const {
  return origin + ": " + (path.empty() ? "" : path + ": ") + message;
}

void Node::fail(const std::string& message) const {
  throw Error(Status::bad_input, located(message));
}

void set_value(Node& root, const std::string& path, Node value) {
  static const std::regex step(R"(([^\[\]]+)((\[\d{1,6}\])*))");
  const std::vector<std::string> names = split(path, '.');
  if (names.empty() || names.size() > deepest_nesting || path.size() > longest_path ||
      std::count(names.begin(), names.end(), "") > 0) {
    value.fail("'" + path + "' is not a key path such as time.end or domain.size[1]");
  }
  Node* node = &root;
  for (const std::string& name : names) {
    std::smatch part;
    const bool indexed = std::regex_match(name, part, step) &&
                         (!has_own_names(*node) || node->find(part[1]) != nullptr);
    node = &entry_of(*node, indexed ? part[1] : name, value);
    for (const std::string& index : split(indexed ? part[2].str() : "", ']')) {
      if (!index.empty()) node = &item_of(*node, std::stoul(index.substr(1)), name, value);
    }
  }
  value.name = node->name;
  *node = std::move(value);
}

Node parse_assignment(const std::string& flag, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  // Every value keeps its origin, so that of a long table must not repeat the table.
  const bool brief = assignment.size() <= 200 || equals == std::string::npos;
  const std::string origin =
      flag + " " + (brief ? assignment : assignment.substr(0, equals) + "=...");
  if (equals == std::string::npos) {
    throw Error(Status::bad_input, origin + ": write it as key.path=value");
  }
  Node value = parse_yaml(decode_text(assignment.substr(equals + 1), origin), origin, false);
  value.name = trimmed(assignment.substr(0, equals));
  return value;
}

void apply_override(Node& root, const std::string& assignment) {
  const Node value = parse_assignment("--set", assignment);
  set_value(root, value.name, value);
}

std::string to_yaml(const Node& node, bool one_line) {
  YAML::Emitter out;
  emit(out, node, one_line);
  return out.c_str();
}

}  // namespace ingot
