// A YAML document as a plain tree in which every value knows where it came from.
#pragma once

#include <string>
#include <vector>

namespace ingot {

inline constexpr std::size_t deepest_nesting = 32;
inline constexpr std::size_t most_values = 200000;  ///< after aliases are expanded

struct Key;

struct Node {
  enum class Kind { null, word, number, list, map };

  Kind kind = Kind::null;
  std::string text{};  ///< of a word; every scalar is a word until it is resolved
  double number = 0;
  std::vector<Node> items{};
  std::string name{};        ///< its key, within a map
  std::string origin{};      ///< "file:line", or the --set that gave it
  std::string path{};        ///< dotted; known once it is resolved
  const Key* key = nullptr;  ///< the same
  bool is_share = false;     ///< whether it is a coordinate that is still a share of the box
  bool names_file = false;   ///< whether it is a word that has been resolved to an absolute path

  [[nodiscard]] bool is(Kind which) const { return kind == which; }

  /// The entry of a map, in any letter case; null if there is none.
  [[nodiscard]] const Node* find(const std::string& wanted) const;
  [[nodiscard]] Node* find(const std::string& wanted);
  /// An entry that must be there.
  const Node& operator[](const std::string& wanted) const;

  /// Adds those entries of `defaults` that this map lacks.
  void merge_beneath(const Node& defaults);

  [[nodiscard]] std::string located(const std::string& message) const;
  /// Throws a bad-input Error that begins with the origin and the path.
  [[noreturn]] void fail(const std::string& message) const;
};

/// `name` is what errors call the text. With `numbered`, origins also give the line.
Node parse_yaml(const std::string& text, const std::string& name, bool numbered = true);

/// Replaces the value at a dotted path, which may have list indices, making maps on the way as
/// needed.
void set_value(Node& root, const std::string& path, Node value);

/// The value of a `key.path=value` that was given with this flag, named by its path.
Node parse_assignment(const std::string& flag, const std::string& assignment);

/// Applies one `key.path=value` of the command line.
void apply_override(Node& root, const std::string& assignment);

/// Numbers are written so that they read back exactly.
std::string to_yaml(const Node& node, bool one_line = false);

}  // namespace ingot
