#include "grid/remap.hpp"

namespace ingot {

Remap::Remap(const Domain& source, const Grid& grid) : layout_(grid.layout()) {
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double>& from = source.faces[axis];
    const double* to = &grid.domain().faces[axis][grid.start()[axis]];
    const auto cell_at = [&](double place) {
      return static_cast<int>(std::upper_bound(from.begin() + 1, from.end() - 1, place) -
                              from.begin() - 1);
    };
    first_[axis] = cell_at(to[0]);
    count_[axis] = cell_at(to[layout_.size()[axis]]) + 1 - first_[axis];
    for (int i = 0; i < layout_.size()[axis]; ++i) {
      std::vector<Share>& shares = shares_[axis].emplace_back();
      for (int cell = cell_at(to[i]); cell <= cell_at(to[i + 1]); ++cell) {
        const double overlap = std::min(from[cell + 1], to[i + 1]) - std::max(from[cell], to[i]);
        if (overlap > 0) shares.push_back({cell - first_[axis], overlap / (to[i + 1] - to[i])});
      }
    }
  }
}

void Remap::apply(std::span<const double> block, Field& field) const {
  for_each_cell(layout_.rows(), [&](Index n, const Triple& cell) {
    double mean = 0;
    for (const Share& z : shares_[2][cell[2]]) {
      for (const Share& y : shares_[1][cell[1]]) {
        const Index row = (Index{z.source} * count_[1] + y.source) * count_[0];
        for (const Share& x : shares_[0][cell[0]]) {
          mean += z.weight * y.weight * x.weight * block[row + x.source];
        }
      }
    }
    field[n] = mean;
  });
}

}  // namespace ingot
