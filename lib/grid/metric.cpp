#include "grid/metric.hpp"

#include <cmath>

namespace ingot {
namespace {

double inverse(double value) { return value > 0 ? 1 / value : 0; }

/// The control volumes along one axis, by local index.
struct AxisMetric {
  const Grid& grid;
  int axis;
  bool staggered;

  [[nodiscard]] double cell(int i) const {
    return grid.domain().width(axis, grid.start()[axis] + i);
  }
  [[nodiscard]] double between(int i) const { return (cell(i - 1) + cell(i)) / 2; }
  [[nodiscard]] double width(int i) const { return staggered ? between(i) : cell(i); }
  [[nodiscard]] double gap(int i) const { return staggered ? cell(i - 1) : between(i); }
  [[nodiscard]] double link(int i) const { return cell(i - 1) > 0 && cell(i) > 0 ? 1 / gap(i) : 0; }
  [[nodiscard]] double slope_weight(int i) const { return staggered ? inverse(gap(i)) : link(i); }
  [[nodiscard]] double girth_at_face(int i) const {
    const Domain& domain = grid.domain();
    const int face = std::clamp(grid.start()[0] + i, 0, domain.cells(0));
    return axis == 0 ? domain.girth(domain.faces[0][face]) : 1;
  }
  [[nodiscard]] double girth_at_centre(int i) const {
    return (girth_at_face(i) + girth_at_face(i + 1)) / 2;
  }
  /// The factor of this axis in the volume, and in the area of the lower face.
  [[nodiscard]] double extent(int i) const {
    return width(i) * (staggered ? girth_at_face(i) : girth_at_centre(i));
  }
  [[nodiscard]] double girth(int i) const {
    return staggered ? girth_at_centre(i - 1) : girth_at_face(i);
  }
  /// A lone periodic cell would only be coupled to itself.
  [[nodiscard]] double coupling(int i) const { return grid.domain().cells(axis) > 1 ? link(i) : 0; }
};

}  // namespace

void Cuttable::cut(const Layout& layout, const Field& shares, double power) {
  each_ = Field(layout);
  origin_ = layout.at(Triple{});
  stride_ = {layout.stride(0), layout.stride(1), layout.stride(2)};
  for_each_cell(layout.padded_rows(), [&](Index n, const Triple& cell) {
    each_[n] = whole_.at(cell) * (shares[n] == 1 ? 1 : std::pow(shares[n], power));
  });
}

void Metric::cut(const Layout& layout, const Field& volumes, const FaceField& areas) {
  volume.cut(layout, volumes, 1);
  inverse_volume.cut(layout, volumes, -1);
  for (int axis = 0; axis < layout.dim(); ++axis) {
    area[axis].cut(layout, areas[axis], 1);
    inverse_area[axis].cut(layout, areas[axis], -1);
    conductance[axis].cut(layout, areas[axis], 1);
  }
}

Metric::Metric(const Grid& grid, int face_axis)
    : staggered(face_axis), mean_volume(grid.domain().volume() / grid.domain().cell_count()) {
  const Layout& layout = grid.layout();
  const auto line = [&](int axis) { return AxisMetric{grid, axis, axis == staggered}; };
  const auto width = [&](int axis, int i) { return line(axis).extent(i); };
  const auto one = [](int /*axis*/, int /*i*/) { return 1.0; };
  const auto scale = [&](int axis) { return axis == 0 ? 1 / mean_volume : 1; };

  volume = Cuttable(Separable(layout, [&](int a, int i) { return scale(a) * width(a, i); }));
  inverse_volume =
      Cuttable(Separable(layout, [&](int a, int i) { return inverse(scale(a) * width(a, i)); }));
  for (int axis = 0; axis < grid.dim(); ++axis) {
    const AxisMetric along = line(axis);
    const auto of_axis = [&](auto own) {
      Separable result(layout, one);
      result.set_factors(axis, own);
      return result;
    };
    const auto times_area = [&](auto own) {
      return Separable(layout, [&](int a, int i) {
        return scale(a) * (a == axis ? along.girth(i) * own(i) : width(a, i));
      });
    };
    area[axis] = Cuttable(times_area([](int /*i*/) { return 1.0; }));
    inverse_area[axis] = Cuttable(Separable(layout, [&](int a, int i) {
      return inverse(scale(a) * (a == axis ? along.girth(i) : width(a, i)));
    }));
    conductance[axis] = Cuttable(times_area([&](int i) { return along.coupling(i); }));
    distance[axis] = of_axis([&](int i) { return along.gap(i); });
    inverse_distance[axis] = of_axis([&](int i) { return along.link(i); });
    slope_weight[axis] = of_axis([&](int i) { return along.slope_weight(i); });
    lower_share[axis] =
        of_axis([&](int i) { return along.cell(i - 1) / 2 * inverse(along.gap(i)); });
  }
}

}  // namespace ingot
