// Collective questions about a whole field.
#pragma once

#include <string>

#include "grid/metric.hpp"

namespace ingot {

struct Range {
  double low, high;
};

Range range_of(const Grid& grid, Rows rows, const Field& field);

/// By volume.
double mean_of(const Grid& grid, Rows rows, const Metric& cells, const Field& field);

/// The centre of the cell with the largest magnitude; one that is not finite wins.
Point position_of_largest(const Grid& grid, const Field& field);
Point position_of_lowest(const Grid& grid, const Field& field);

/// "near (x, y) m", for a message.
std::string near(const Grid& grid, const Point& place);

}  // namespace ingot
