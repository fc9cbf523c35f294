#include "grid/statistics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <limits>

#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

Point position_of_greatest(const Grid& grid, const Field& field, double (*score)(double)) {
  double largest = -infinity;
  Point position{};
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
    const double size = std::isfinite(field[n]) ? score(field[n]) : infinity;
    if (size > largest) {
      largest = size;
      position = grid.centre(cell);
    }
  });
  const bool holds_it = largest == max_over_ranks(grid.comm(), largest);
  const int rank = rank_of(grid.comm());
  if (max_over_ranks(grid.comm(), holds_it ? rank : -1) != rank) position = {};
  sum_over_ranks(grid.comm(), position);
  return position;
}

}  // namespace

Range range_of(const Grid& grid, Rows rows, const Field& field) {
  const double* value = field.data();
  double low = infinity;
  double high = -infinity;
  for (const Row row : rows) {
#pragma omp simd reduction(min : low) reduction(max : high)
    for (Index n = row.start; n < row.end(); ++n) {
      low = lesser(low, value[n]);
      high = greater(high, value[n]);
    }
  }
  std::array extremes = {-low, high};
  max_over_ranks(grid.comm(), extremes);
  return {-extremes[0], extremes[1]};
}

double mean_of(const Grid& grid, Rows rows, const Metric& cells, const Field& field) {
  std::array<double, 2> sums{};
  for_each_cell(rows, [&](Index n, const Triple& cell) {
    const double volume = cells.volume.at(cell);
    sums = {sums[0] + volume * field[n], sums[1] + volume};
  });
  sum_over_ranks(grid.comm(), sums);
  return sums[0] / sums[1];
}

Point position_of_largest(const Grid& grid, const Field& field) {
  return position_of_greatest(grid, field, [](double value) { return std::abs(value); });
}

Point position_of_lowest(const Grid& grid, const Field& field) {
  return position_of_greatest(grid, field, [](double value) { return -value; });
}

std::string near(const Grid& grid, const Point& place) {
  return fmt::format("near ({:.4g}) m", fmt::join(place.begin(), place.begin() + grid.dim(), ", "));
}

}  // namespace ingot
