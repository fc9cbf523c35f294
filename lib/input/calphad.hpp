// Freezing paths as CALPHAD programs export them.
#pragma once

#include <optional>

#include "alloy/alloy.hpp"
#include "input/input_files.hpp"

namespace ingot {

using PathNotes = std::vector<std::pair<std::string, bool>>;  ///< see Alloy

/// The columns of a file, in its own order. Empty cells are NaN.
struct PathColumns {
  struct Element {
    std::string name;
    std::vector<double> percent;  ///< in the liquid
  };

  std::string source;
  std::vector<int> lines{};
  std::vector<double> temperature{};  ///< Celsius
  std::vector<double> liquid_fraction{};
  bool molar_fraction = false;
  std::vector<Element> elements{};
  bool molar_elements = false;
  PathNotes notes{};
};

/// From delimited text, a Thermo-Calc table or pycalphad's JSON. `choices` is the case's
/// `freezing_path`. Errors are of bad input.
PathColumns find_path_columns(const std::string& text, const std::string& source,
                              const Node& choices, bool needs_fraction);

/// Thermo-Calc's console tables and .exp files as tab-separated text with the same line numbers;
/// none for any other text.
std::optional<std::string> thermo_calc_as_table(const std::string& text);

/// g/mol, by symbol in any letter case.
std::optional<double> atomic_weight(const std::string& symbol);
/// In its usual letter case, if it is a symbol.
std::string element_name(const std::string& name);

struct UnderstoodPath {
  std::vector<PathPoint> points;  ///< from all liquid to all solid, by mass
  std::vector<std::string> solutes;
  PathNotes notes;
};

UnderstoodPath read_freezing_path(const Node& node, FileReader& files);

}  // namespace ingot
