// Freezing paths as CALPHAD programs export them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/table/sheet.hpp"

namespace ingot {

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
  Remarks notes{};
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

/// The same from a table that is already open.
PathColumns find_path_columns(const Sheet& sheet, const PathChoices& choices, bool needs_fraction);

/// Whether a heading of it names a liquid or a solid fraction.
bool names_phase_fraction(const Sheet& sheet);

bool is_json(const std::string& text);

}  // namespace ingot
