// A case's `freezing_path`, from what a CALPHAD program has exported.
#pragma once

#include "alloy/alloy.hpp"
#include "formats/calphad/path_columns.hpp"
#include "input/input_files.hpp"

namespace ingot {

struct UnderstoodPath {
  std::vector<PathPoint> points;  ///< from all liquid to all solid, by mass
  std::vector<std::string> solutes;
  Remarks notes;
};

UnderstoodPath read_freezing_path(const Node& node, FileReader& files);

}  // namespace ingot
