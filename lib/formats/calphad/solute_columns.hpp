// Which columns of an export hold the composition of the liquid.
#pragma once

#include "formats/table/sheet.hpp"

namespace ingot {

struct SoluteColumn {
  std::string element;
  std::size_t column;
};

/// A heading with the unit that stands under it or in its cells.
std::string full_label(const Column& column);

bool is_molar(const Column& column);

/// Among `columns`; where a file has both, those by mass. A bare symbol that could be another
/// quantity, as S for entropy, needs evidence: `liquid_fraction` has that of each row, and is empty
/// if the user has said that the file is one of compositions. Doubts are added to `remarks`.
std::vector<SoluteColumn> find_solute_columns(const Sheet& sheet,
                                              const std::vector<std::size_t>& columns,
                                              const std::vector<double>& liquid_fraction,
                                              Remarks& remarks);

}  // namespace ingot
