#include "grid/remap.hpp"

#include <cmath>

namespace ingot {
namespace {

/// How many source cells away a value is looked for.
constexpr int farthest_search = 3;

}  // namespace

Remap::Remap(const Domain& source, const Grid& grid) {
  const Triple& size = grid.layout().size();
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double>& from = source.faces[axis];
    const double* to = &grid.domain().faces[axis][grid.start()[axis]];
    first_[axis] = std::max(source.cell_at(axis, to[0]) - farthest_search, 0);
    count_[axis] =
        std::min(source.cell_at(axis, to[size[axis]]) + 1 + farthest_search, source.cells(axis)) -
        first_[axis];
    for (int i = 0; i < size[axis]; ++i) {
      std::vector<Share>& shares = shares_[axis].emplace_back();
      for (int cell = source.cell_at(axis, to[i]); cell <= source.cell_at(axis, to[i + 1]);
           ++cell) {
        const double low = std::max(from[cell], to[i]);
        const double high = std::min(from[cell + 1], to[i + 1]);
        const double girth =
            axis == 0 ? source.girth(low + high) / source.girth(to[i] + to[i + 1]) : 1;
        if (high > low)
          shares.push_back({cell - first_[axis], girth * (high - low) / (to[i + 1] - to[i])});
      }
    }
  }
}

double Remap::mean(std::span<const double> block, const Shares& shares) const {
  double sum = 0;
  double weights = 0;
  for (const Share& z : shares[2]) {
    for (const Share& y : shares[1]) {
      const Index row = (Index{z.source} * count_[1] + y.source) * count_[0];
      for (const Share& x : shares[0]) {
        const double value = block[row + x.source];
        if (std::isnan(value)) continue;
        sum += z.weight * y.weight * x.weight * value;
        weights += z.weight * y.weight * x.weight;
      }
    }
  }
  return weights > 0 ? sum / weights : NAN;
}

void Remap::apply_in_place(std::span<const double> block, Rows rows, Field& field) const {
  Shares shares;
  for_each_cell(rows, [&](Index n, const Triple& cell) {
    for (int axis = 0; axis < 3; ++axis) shares[axis] = shares_[axis][cell[axis]];
    field[n] = mean(block, shares);
  });
}

void Remap::apply(std::span<const double> block, Rows rows, Field& field) const {
  Shares shares;
  for_each_cell(rows, [&](Index n, const Triple& cell) {
    for (int axis = 0; axis < 3; ++axis) shares[axis] = shares_[axis][cell[axis]];
    field[n] = mean(block, shares);
    for (int reach = 0; reach < farthest_search && std::isnan(field[n]); ++reach) {
      for (int axis = 0; axis < 3; ++axis) {
        const int low = std::max(shares[axis].front().source - 1, 0);
        const int high = std::min(shares[axis].back().source + 1, count_[axis] - 1);
        shares[axis].clear();
        for (int source = low; source <= high; ++source) shares[axis].push_back({source, 1});
      }
      field[n] = mean(block, shares);
    }
  });
}

}  // namespace ingot
