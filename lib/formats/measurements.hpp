// A user's measurements: quantities at probes over time, or along lines.
#pragma once

#include "formats/table/sheet.hpp"

namespace ingot {

struct MeasuredSeries {
  std::string abscissa;  ///< time, distance, x, y or z
  std::string owner;     ///< the probe or line that it names; it may be empty
  std::string quantity;  ///< temperature, concentration, liquid_fraction or speed
  std::string solute;
  bool is_channel = false;  ///< whether `owner` is only a logger's name for the column
  std::size_t column = 0, abscissa_column = 0;
  std::vector<double> where{}, values{};  ///< in the units of the results; NaN in a gap
};

struct Measurements {
  std::vector<MeasuredSeries> series;
  Remarks doubts;
};

/// Each of `stated` is HEADING=COLUMN, and gives a column of the file another heading, such as
/// "A.temperature (F)=3". If any is a quantity, only those quantities are read.
Measurements read_measurements(const Sheet& sheet, const std::vector<std::string>& stated);

}  // namespace ingot
