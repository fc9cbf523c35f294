// The one declaration of each case key. It drives validation, defaults and the manual.
#pragma once

#include <limits>
#include <string>
#include <vector>

namespace ingot {

/// The shapes that a value may have, besides one of the key's words or a map of its sub-keys.
enum Form : unsigned {
  no_value = 0,
  number = 1,
  whole = 2,     ///< with another form: integers only
  per_axis = 4,  ///< up to three numbers
  numbers = 8,   ///< any count of numbers
  table = 16,    ///< [[time, value], ...], or a file of them
  any_text = 32,
  entries = 64,  ///< a list of what the key `path[]` describes
  duration = 128,
  formula = 256,           ///< of x, y and z
  over_temperature = 512,  ///< {temperature: a table or a file}
  over_fraction = 1024,    ///< the same with liquid_fraction
  corner_list = 2048,      ///< [[x, y], ...]
  name_list = 4096,
  file_name = 8192,
  over_concentration = 16384,  ///< [[concentration, value], ...], or a file of them
  curve_points = 32768,        ///< [[temperature, liquid fraction], ...] in any order
  coordinate = 65536,          ///< with another form: each may be a share of the box, as 50%
};

struct Bounds {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool open = false;  ///< whether the ends themselves are excluded

  [[nodiscard]] bool holds(double value) const {
    return open ? value > low && value < high : value >= low && value <= high;
  }
  [[nodiscard]] std::string describe() const;
};

inline constexpr const char* required = "required";
inline constexpr const char* optional = "";

struct Key {
  std::string path;  ///< WALL stands for x_min to z_max, NAME for a name that the user chooses
  unsigned forms;
  std::string unit;
  Bounds bounds;
  std::string fallback;  ///< the default as YAML, `required` or `optional`
  std::string description;
  std::string words{};     ///< choices, with spaces between
  std::string only_for{};  ///< the values of the `type` beside it to which this key belongs
  std::string like{};      ///< a key whose sub-keys this one shares

  [[nodiscard]] std::string name() const { return path.substr(path.rfind('.') + 1); }
  [[nodiscard]] std::vector<const Key*> children() const;
  /// What a table of this key may be over.
  [[nodiscard]] std::vector<std::string> variables() const;
  /// In words, what a value may be.
  [[nodiscard]] std::string accepted() const;
};

const std::vector<Key>& case_keys();

/// The unit and range of one of those variables.
const Key& axis_key(const std::string& variable);

/// The whole table in Markdown.
std::string key_manual();
/// And as a JSON Schema. It knows only the usual spelling, and no rule that spans several keys.
std::string key_schema();

}  // namespace ingot
