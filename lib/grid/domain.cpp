#include "grid/domain.hpp"

#include <cmath>
#include <limits>

namespace ingot {

double Domain::longest_side() const {
  double longest = 0;
  for (int axis = 0; axis < dim; ++axis) longest = std::max(longest, length(axis));
  return longest;
}

double Domain::narrowest_cell() const {
  double narrowest = longest_side();
  for (int axis = 0; axis < dim; ++axis) {
    for (int i = 0; i < cells(axis); ++i) narrowest = std::min(narrowest, width(axis, i));
  }
  return narrowest;
}

double Domain::width(int axis, int index) const {
  const int count = cells(axis);
  if (periodic[axis]) index = (index % count + count) % count;
  return index < 0 || index >= count ? 0 : faces[axis][index + 1] - faces[axis][index];
}

int Domain::cell_at(int axis, double coordinate) const {
  const std::vector<double>& along = faces[axis];
  return static_cast<int>(std::upper_bound(along.begin() + 1, along.end() - 1, coordinate) -
                          along.begin() - 1);
}

std::vector<double> graded_faces(double length, int cells, double ratio, FinestAt finest) {
  const int farthest = std::max(1, finest == FinestAt::both ? (cells - 1) / 2 : cells - 1);
  std::vector<double> faces(cells + 1, 0.0);
  for (int i = 0; i < cells; ++i) {
    int distance = finest == FinestAt::max ? cells - 1 - i : i;
    if (finest == FinestAt::both) distance = std::min(i, cells - 1 - i);
    faces[i + 1] = faces[i] + std::pow(ratio, 1.0 * distance / farthest);
  }
  const double total = faces.back();
  for (double& face : faces) face = length * (face / total);
  return faces;
}

std::optional<Triple> process_grid(const Triple& cells, int ranks) {
  // A cut across x shortens the vectorized rows and gives strided messages, so it counts triple.
  const Point penalty = {3, 1.01, 1};
  std::optional<Triple> best;
  double least = std::numeric_limits<double>::infinity();
  for (int x = 1; x <= std::min(ranks, cells[0]); ++x) {
    for (int y = 1; ranks % x == 0 && y <= std::min(ranks / x, cells[1]); ++y) {
      const Triple split = {x, y, ranks / x / y};
      if (x * y * split[2] != ranks || split[2] > cells[2]) continue;
      double cost = 0;
      for (int axis = 0; axis < 3; ++axis) cost += penalty[axis] * (split[axis] - 1) / cells[axis];
      if (cost < least) {
        least = cost;
        best = split;
      }
    }
  }
  return best;
}

}  // namespace ingot
