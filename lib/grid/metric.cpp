#include "grid/metric.hpp"

namespace ingot {
namespace {

double inverse(double value) { return value > 0 ? 1 / value : 0; }

}  // namespace

Metric::Metric(const Grid& grid, int staggered)
    : mean_volume(grid.domain().volume() / grid.domain().cell_count()) {
  const Domain& domain = grid.domain();
  const Layout& layout = grid.layout();
  const auto cell = [&](int axis, int i) { return domain.width(axis, grid.start()[axis] + i); };
  const auto between = [&](int axis, int i) { return (cell(axis, i - 1) + cell(axis, i)) / 2; };
  const auto width = [&](int axis, int i) {
    return axis == staggered ? between(axis, i) : cell(axis, i);
  };
  const auto gap = [&](int axis, int i) {
    return axis == staggered ? cell(axis, i - 1) : between(axis, i);
  };
  const auto link = [&](int axis, int i) {
    return cell(axis, i - 1) > 0 && cell(axis, i) > 0 ? 1 / gap(axis, i) : 0;
  };
  const auto scaled = [&](int axis, double value) {
    return axis == 0 ? value / mean_volume : value;
  };

  volume = Separable(layout, [&](int a, int i) { return scaled(a, width(a, i)); });
  inverse_volume = Separable(layout, [&](int a, int i) { return inverse(scaled(a, width(a, i))); });
  for (int axis = 0; axis < grid.dim(); ++axis) {
    area[axis] =
        Separable(layout, [&](int a, int i) { return scaled(a, a == axis ? 1 : width(a, i)); });
    distance[axis] = Separable(layout, [&](int a, int i) { return a == axis ? gap(a, i) : 1; });
    inverse_distance[axis] =
        Separable(layout, [&](int a, int i) { return a == axis ? link(a, i) : 1; });
    slope_weight[axis] = Separable(layout, [&](int a, int i) {
      return a != axis ? 1 : a == staggered ? inverse(gap(a, i)) : link(a, i);
    });
    // A lone periodic cell would only be coupled to itself.
    const double coupled = domain.cells(axis) > 1 ? 1 : 0;
    conductance[axis] = Separable(layout, [&](int a, int i) {
      return scaled(a, a == axis ? coupled * link(a, i) : width(a, i));
    });
    lower_share[axis] = Separable(layout, [&](int a, int i) {
      return a == axis ? cell(a, i - 1) / 2 * inverse(gap(a, i)) : 1;
    });
  }
}

}  // namespace ingot
