// Which column holds a value, and which holds what it varies over.
#pragma once

#include "formats/table/sheet.hpp"

namespace ingot {

struct TableVariable {
  std::string name;  ///< time, temperature, concentration or liquid_fraction
  std::string unit;
};

/// Whether its heading or its cells show that a column holds that variable.
bool holds_variable(const Column& column, const TableVariable& variable);

/// Of several columns, the one that a value goes with: the nearest on its left, or else the first.
std::size_t nearest_on_left(const std::vector<std::size_t>& columns, std::size_t value);

/// The column that a value's is over. If that is a guess, a doubt with the `remedy` is added to
/// `remarks`.
std::size_t variable_for(const Sheet& sheet, const TableVariable& variable, std::size_t value,
                         const std::string& remedy, Remarks& remarks);

/// The variable's column and the value's. `chosen` is what a user has named: nothing, the value, or
/// both. Doubts are added to `remarks`.
std::array<std::size_t, 2> pair_up(const Sheet& sheet, const TableVariable& variable,
                                   const std::string& value_unit,
                                   const std::vector<std::string>& chosen, Remarks& remarks);

}  // namespace ingot
