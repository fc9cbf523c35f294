// What the heading of a column says of its meaning and its unit.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace ingot {

/// Text that may be the unit of a column.
struct UnitClue {
  enum Weight {
    firm,      ///< in brackets, or in a row of units
    likely,    ///< "T/K", "Temp, °F", "time_min", "Minutes"
    doubtful,  ///< "TC_F": it is used, with a warning
    faint      ///< "Probe F": it is not used, with a warning
  };

  std::string text;
  Weight weight = firm;
};

struct Heading {
  std::string text{};  ///< in full; it may be empty
  std::string name{};  ///< the same without its unit
  std::vector<UnitClue> clues{};

  /// Whether it names time, a temperature, or the number of the row.
  [[nodiscard]] bool names_time() const;
  [[nodiscard]] bool names_temperature() const;
  [[nodiscard]] bool names_counter() const;
  /// The first of its clues that is a unit which ingot knows; empty if none is.
  [[nodiscard]] std::string known_unit() const;
};

Heading parse_heading(const std::string& text);

/// Without brackets around all of it.
std::string unbracketed(const std::string& text);

struct UnitVerdict {
  std::string unit{};  ///< empty if the heading gives none that fits
  std::array<double, 2> conversion = {1, 0};
  std::string doubt{};
  bool refused = false;  ///< whether that doubt forbids using the column
};

/// How the numbers under a heading become those in the `wanted` unit.
UnitVerdict judge_unit(const Heading& heading, const std::string& wanted);

}  // namespace ingot
