#include "assembly/sloping_walls.hpp"

#include <cmath>
#include <map>

#include "grid/beyond.hpp"

namespace ingot {
namespace {

/// By the axis and the field index of a face.
using Shifts = std::map<std::pair<int, Index>, Point>;

struct Flank {
  const Beyond& beyond;
  int axis, side;
};

/// The edge on that flank moves along the normal to the surface, and the centre half as far.
void shift_faces(const RegionMap& regions, int axis, const Flank& flank, Shifts& shifts) {
  const Grid& grid = regions.grid();
  for_each_cell(grid.layout().face_rows(axis), [&](Index n, const Triple& cell) {
    const std::array cells = {n - grid.layout().stride(axis), n};
    if (!regions.is_metal(cells[0]) || !regions.is_metal(n)) return;
    const auto width = [&](int a, int by) {
      return grid.domain().width(a, grid.start()[a] + cell[a] + by);
    };
    const auto at_wall = [&](Index at) { return is_sloping(flank.beyond.normal_at(at)); };
    const auto count = static_cast<double>(std::ranges::count_if(cells, at_wall));
    for (const int place : {0, 1}) {
      if (!at_wall(cells[place])) continue;
      const Point normal = flank.beyond.normal_at(cells[place]);
      const double reach = (2 * flank.side - 1) * flank.beyond.reach[cells[place]];
      const double depth = normal[flank.axis] * reach * width(flank.axis, 0) +
                           normal[axis] * (place - 0.5) * width(axis, place - 1);
      for (int a = 0; a < 3; ++a) shifts[{axis, n}][a] += depth * normal[a] / (2 * count);
    }
  });
}

}  // namespace

SlopingWalls::SlopingWalls(const RegionMap& regions) {
  const Layout& layout = regions.grid().layout();
  Shifts shifts;
  for (int across = 0; across < layout.dim() && regions.cuts_cells(); ++across) {
    for (const int side : {0, 1}) {
      const Beyond beyond(regions, across, side);
      for_each_cell(regions.metal(), [&](Index n, Triple face) {
        const Index inner = n + (1 - 2 * side) * layout.stride(across);
        face[across] += 1 - side;
        if (!is_sloping(beyond.normal_at(n)) || !regions.is_metal(inner)) return;
        cells_[across].push_back(
            {n, inner, (1 - 2 * side) * regions.cells().inverse_distance[across].at(face)});
      });
      for (int axis = 0; axis < layout.dim(); ++axis) {
        if (axis != across) shift_faces(regions, axis, {beyond, across, side}, shifts);
      }
    }
  }
  for (const auto& [face, shift] : shifts) {
    const auto [axis, n] = face;
    faces_.push_back({axis, {n - layout.stride(axis), n}, shift});
  }
}

void SlopingWalls::set_slopes(int axis, const Field& values, Field& slopes) const {
  for (const OneSidedSlope& cell : cells_[axis]) cell.set(values, slopes);
}

void SlopingWalls::gather(int axis, const Field& slopes, const FaceField& flux) {
  for (Face& face : faces_) {
    const double through = flux[face.axis][face.cells[1]];
    face.gathered = (axis == 0 ? 0 : face.gathered) +
                    through * face.shift[axis] * slopes[face.cells[through > 0 ? 0 : 1]];
  }
}

void SlopingWalls::add_to(FaceField& correction) const {
  for (const Face& face : faces_) correction[face.axis][face.cells[1]] += face.gathered;
}

}  // namespace ingot
