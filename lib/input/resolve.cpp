#include "input/resolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grid/domain.hpp"
#include "input/formula.hpp"
#include "input/keys.hpp"
#include "input/quantity.hpp"
#include "input/text.hpp"

namespace ingot {
namespace {

using Kind = Node::Kind;

Node resolve_value(Node node, const Key& key);

std::string canonical(const std::string& word) {
  return replace_all(replace_all(lower_case(trimmed(word)), "-", "_"), " ", "_");
}

bool is_digits(const std::string& text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

Node as_number(Node node, const std::string& unit, const Key& key) {
  if (!node.is(Kind::word)) node.fail("expected " + key.accepted());
  node.number = (key.forms & duration) != 0
                    ? parse_duration(node.text, node.origin + ": " + node.path)
                    : parse_quantity(node, unit);
  node.kind = Kind::number;
  return node;
}

Node resolve_number(const Node& scalar, const Key& key) {
  Node node = as_number(scalar, key.unit, key);
  if ((key.forms & whole) != 0 && node.number != std::floor(node.number)) {
    node.fail("'" + node.text + "' is not a whole number");
  }
  if (!key.bounds.holds(node.number)) {
    node.fail(fmt::format("{} is out of range: it must be {}{}", node.text, key.bounds.describe(),
                          key.unit.empty() ? "" : " " + key.unit));
  }
  return node;
}

Node resolve_scalar(Node node, const Key& key) {
  const std::vector<std::string> words = split(key.words, ' ');
  if (std::count(words.begin(), words.end(), canonical(node.text)) > 0) {
    node.text = canonical(node.text);
    return node;
  }
  if ((key.forms & any_text) != 0) return node;
  if ((key.forms & formula) != 0 && looks_like_formula(node.text)) return node;
  const bool numeric = (key.forms & (number | duration)) != 0;
  if (!words.empty() && (!numeric || node.text.find_first_of("0123456789") == std::string::npos)) {
    node.fail(fmt::format("'{}' is not {}; {}", node.text,
                          numeric ? key.accepted() : "a choice here", suggest(node.text, words)));
  }
  if (!numeric) node.fail("expected " + key.accepted() + ", not '" + node.text + "'");
  return resolve_number(node, key);
}

void resolve_table(Node& node, const Key& key) {
  if (node.items.empty()) node.fail("the table is empty");
  const Node* previous = nullptr;
  for (Node& point : node.items) {
    if (!point.is(Kind::list) || point.items.size() != 2) {
      point.fail("each entry of a table is [time, value], with decimal points, not decimal commas");
    }
    for (Node& item : point.items) item.path = point.path;
    point.items = {as_number(point.items[0], "s", key), resolve_number(point.items[1], key)};
    if (previous != nullptr && point.items[0].number <= previous->items[0].number) {
      point.fail("the times of a table must increase");
    }
    previous = &point;
  }
}

void resolve_list(Node& node, const Key& key) {
  for (std::size_t n = 0; n < node.items.size(); ++n) {
    node.items[n].path = fmt::format("{}[{}]", node.path, n);
  }
  if ((key.forms & table) != 0) return resolve_table(node, key);
  if ((key.forms & entries) != 0) {
    const Key& entry = *std::find_if(case_keys().begin(), case_keys().end(), [&](const Key& other) {
      return other.path == key.path + "[]";
    });
    for (Node& item : node.items) item = resolve_value(item, entry);
    return;
  }
  if ((key.forms & (per_axis | numbers)) == 0)
    node.fail("expected " + key.accepted() + ", not a list");
  const bool split_decimals =
      std::any_of(node.items.begin(), node.items.end(), [](const Node& item) {
        return item.text.size() > 1 && item.text[0] == '0' && is_digits(item.text);
      });
  if (split_decimals) node.fail("this list seems to have decimal commas; write decimal points");
  if ((key.forms & per_axis) != 0 && node.items.size() > 3) {
    node.fail(fmt::format("{} entries are too many; a decimal comma splits a number in two",
                          node.items.size()));
  }
  for (Node& item : node.items) item = resolve_number(item, key);
}

/// The sub-keys that apply: wildcards spelt out, and those of other types left out.
std::vector<std::pair<std::string, const Key*>> expected_keys(const Node& node, const Key& key) {
  std::vector<std::pair<std::string, const Key*>> expected;
  std::string type;
  for (const Key* child : key.children()) {
    if (child->name() == "type" && node.find("type") != nullptr)
      type = canonical(node["type"].text);
    const std::vector<std::string> types = split(child->only_for, ' ');
    const bool known =
        !type.empty() &&
        (" " + key.children().front()->words + " ").find(" " + type + " ") != std::string::npos;
    if (known && !types.empty() && std::count(types.begin(), types.end(), type) == 0) continue;
    if (child->name() == "WALL") {
      for (const char* wall : wall_names) expected.emplace_back(wall, child);
    } else {
      expected.emplace_back(child->name(), child);
    }
  }
  return expected;
}

[[noreturn]] void reject_unknown(const Node& item, const Node& map,
                                 const std::vector<std::string>& names) {
  if (is_digits(item.name.substr(0, 1)) && item.is(Kind::null)) {
    item.fail("this seems to be split off a number by a decimal comma; write a decimal point");
  }
  if (item.name.find(':') != std::string::npos) item.fail("YAML needs a space after the colon");
  const Node* type = map.find("type");
  const bool typed = type != nullptr && names.front() == "type";
  item.fail("unknown key" + (typed ? " for type " + type->text : "") + "; " +
            suggest(item.name, names));
}

void resolve_map(Node& node, const Key& key) {
  const auto path_of = [&](const std::string& name) {
    return node.path.empty() ? name : node.path + "." + name;
  };
  for (Node& item : node.items) item.path = path_of(item.name);
  const auto expected = expected_keys(node, key);
  if (expected.front().first == "NAME") {
    for (Node& item : node.items) item = resolve_value(item, *expected.front().second);
    return;
  }
  std::vector<std::string> names(expected.size());
  std::transform(expected.begin(), expected.end(), names.begin(),
                 [](auto& pair) { return pair.first; });
  for (Node& item : node.items) {
    if (std::count(names.begin(), names.end(), lower_case(item.name)) == 0)
      reject_unknown(item, node, names);
    const Node* first = node.find(item.name);
    if (first != &item) item.fail("duplicate key, first given at " + first->origin);
  }

  std::vector<Node> resolved;
  for (const auto& [name, child] : expected) {
    const Node* given = node.find(name);
    const bool left_empty = given != nullptr && given->is(Kind::null);
    if (left_empty && child->forms != any_text && child->children().empty() &&
        child->fallback != "[]" && child->fallback != optional) {
      given->fail("the value is missing; expected " + child->accepted());
    }
    const bool absent = given == nullptr || left_empty;
    if (absent && child->fallback == required) {
      node.fail("'" + name + "' is missing; it takes " + child->accepted());
    }
    if (absent && child->fallback == optional) continue;
    Node value = absent ? parse_yaml(child->fallback, node.origin, false) : *given;
    value.name = name;
    value.path = path_of(name);
    resolved.push_back(resolve_value(std::move(value), *child));
  }
  node.items = std::move(resolved);
}

Node resolve_value(Node node, const Key& key) {
  if (node.is(Kind::word)) return resolve_scalar(std::move(node), key);
  if (node.is(Kind::list)) {
    resolve_list(node, key);
  } else if (node.is(Kind::map) && !key.children().empty()) {
    resolve_map(node, key);
  } else {
    node.fail("expected " + key.accepted());
  }
  return node;
}

}  // namespace

Node resolve(const Node& document) {
  Node root = document;
  std::erase_if(root.items,
                [](const Node& item) { return lower_case(item.name).starts_with("x-"); });
  return resolve_value(std::move(root), Key{"", no_value, "", {}, required, ""});
}

}  // namespace ingot
