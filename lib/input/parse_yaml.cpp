// Builds Nodes from yaml-cpp's events rather than its tree, so that duplicate keys are seen and the
// limits hold before anything large is built.
#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <optional>
#include <sstream>

#include "formats/text.hpp"
#include "input/node.hpp"

namespace ingot {
namespace {

using Kind = Node::Kind;

struct Bulk {
  std::size_t values = 1, depth = 0;
};

Bulk bulk_of(const Node& node) {
  Bulk bulk = {1 + node.text.size() / 64, 0};
  for (const Node& item : node.items) {
    const Bulk inner = bulk_of(item);
    bulk = {bulk.values + inner.values, std::max(bulk.depth, inner.depth + 1)};
  }
  return bulk;
}

class Builder : public YAML::EventHandler {
 public:
  Builder(std::string name, bool numbered) : name_(std::move(name)), numbered_(numbered) {
    root_.origin = name_;
  }

  [[nodiscard]] Node root() const { return root_; }
  [[nodiscard]] Node at(int line, Kind kind = Kind::null) const {
    return {.kind = kind, .origin = numbered_ ? fmt::format("{}:{}", name_, line + 1) : name_};
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(at(mark.line), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = at(mark.line, Kind::word);
    node.text = value;
    add(node, anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) at(mark.line).fail("this alias refers to a value that holds it");
    charge(at(mark.line), bulk_of(found->second));
    add(found->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(at(mark.line, Kind::list), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(at(mark.line, Kind::map), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    std::optional<Node> key{};
    std::map<std::string, std::string> origins{};  ///< of the keys so far
    std::vector<Node> merges{};
  };

  void charge(const Node& where, Bulk bulk) {
    values_ += bulk.values;
    if (values_ > most_values) {
      where.fail(
          fmt::format("with aliases expanded, this is past the limit of {} values", most_values));
    }
    if (stack_.size() + bulk.depth > deepest_nesting) {
      where.fail(fmt::format("the nesting is deeper than the limit of {} levels", deepest_nesting));
    }
  }

  void open(Node node, YAML::anchor_t anchor) {
    charge(node, {0, 1});
    stack_.push_back({std::move(node), anchor});
  }

  void close() {
    Open done = std::move(stack_.back());
    stack_.pop_back();
    for (const Node& merged : done.merges) {
      if (!merged.is(Kind::map)) merged.fail("'<<' merges a map, or a list of maps");
      done.node.merge_beneath(merged);
    }
    add(std::move(done.node), done.anchor);
  }

  static void add_entry(Open& map, Node node) {
    if (!map.key) {
      if (!node.is(Kind::word))
        node.fail("a key must be a plain name; look for a stray comma or colon");
      const auto [first, is_new] = map.origins.try_emplace(node.text, node.origin);
      if (!is_new) node.fail("duplicate key '" + node.text + "', first given at " + first->second);
      map.key = std::move(node);
      return;
    }
    node.name = map.key->text;
    node.origin = map.key->origin;
    map.key.reset();
    if (node.name != "<<") {
      map.node.items.push_back(std::move(node));
    } else {
      map.merges = node.is(Kind::list) ? node.items : std::vector{node};
    }
  }

  void add(Node node, YAML::anchor_t anchor) {
    charge(node, {});
    if (anchor != YAML::NullAnchor) {
      charge(node, {bulk_of(node).values, 0});
      anchors_[anchor] = node;
    }
    if (stack_.empty()) {
      if (node.is(Kind::null)) return;
      if (!root_.is(Kind::null))
        node.fail("a second YAML document begins here; keep one in a file");
      root_ = std::move(node);
    } else if (stack_.back().node.is(Kind::list)) {
      stack_.back().node.items.push_back(std::move(node));
    } else {
      add_entry(stack_.back(), std::move(node));
    }
  }

  std::string name_;
  bool numbered_;
  Node root_;
  std::vector<Open> stack_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t values_ = 0;
};

/// Blank space at the ends of lines goes, as yaml-cpp trips over tabs there.
std::string without_stray_tabs(const std::string& text, const Builder& builder) {
  std::string result;
  int number = 0;
  for (std::string line : split(text, '\n')) {
    line.erase(line.find_last_not_of(" \t") + 1);
    const std::size_t first = line.find_first_not_of(" \t");
    if (first != std::string::npos && line.find('\t') < first) {
      if (line[first] != '#')
        builder.at(number).fail("this line is indented with a tab; YAML needs spaces");
      line.erase(0, first);
    }
    result += line + "\n";
    ++number;
  }
  return result;
}

}  // namespace

Node parse_yaml(const std::string& text, const std::string& name, bool numbered) {
  Builder builder(name, numbered);
  std::istringstream stream(without_stray_tabs(text, builder));
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    builder.at(std::max(error.mark.line, 0)).fail("this is not valid YAML: " + error.msg);
  }
  return builder.root();
}

}  // namespace ingot
