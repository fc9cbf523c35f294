// Freezing paths as CALPHAD programs export them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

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

/// What a user has said of a file, in place of a guess.
struct PathChoices {
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  std::map<std::string, std::string> words{};  ///< by their keys under `freezing_path`
  std::optional<Pairs> liquid{};               ///< elements, each with its column
};

/// From delimited text, a Thermo-Calc table or pycalphad's JSON. Errors are of bad input.
PathColumns find_path_columns(const std::string& text, const std::string& source,
                              const PathChoices& choices, bool needs_fraction);

/// Thermo-Calc's console tables and .exp files as tab-separated text with the same line numbers;
/// none for any other text.
std::optional<std::string> thermo_calc_as_table(const std::string& text);

/// g/mol, by symbol in any letter case.
std::optional<double> atomic_weight(const std::string& symbol);
/// In its usual letter case, if it is a symbol.
std::string element_name(const std::string& name);

}  // namespace ingot
