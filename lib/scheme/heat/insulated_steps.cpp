#include "scheme/heat/insulated_steps.hpp"

#include "grid/beyond.hpp"
#include "petsc/collective.hpp"
#include "scheme/heat/conduction.hpp"

namespace ingot {
namespace {

/// Of the metal's effusivity.
constexpr double chilling_effusivity = 0.25;

/// A face that nearly lies in the wall reaches it only far away.
constexpr Range gains = {-0.95, 9};

/// A film insulates if the Biot number of one cell is under this.
constexpr double insulating_biot = 0.05;

/// Whether the surface between a region of metal and another does, for cells of this `width`.
bool insulates(const Model& model, int metal, int other, double width) {
  const auto is_weak = [&](const Film& film) {
    return largest_coefficient(film, model.closure->landmarks().liquidus) * width <
           insulating_biot * model.material.conductivity.solid.largest();
  };
  const Region& beyond = model.regions[other];
  if (beyond.role == Role::outside) {
    return beyond.surface.kind == Thermal::exchange ? is_weak(beyond.surface.film)
                                                    : beyond.surface.kind != Thermal::temperature;
  }
  const auto gap = find_interface(model, {metal, other});
  return is_insulator(beyond.solid, model.material) ||
         (gap && is_weak(model.interfaces[(*gap)[0]].film));
}

}  // namespace

bool is_insulator(const Conductor& mould, const Material& metal) {
  return mould.conductivity.largest() * mould.density * mould.specific_heat.largest() <
         chilling_effusivity * chilling_effusivity * metal.heat_capacity *
             metal.conductivity.solid.largest();
}

InsulatedSteps::InsulatedSteps(const RegionMap& regions, const Model& model) : regions_(regions) {
  for (int way = 0; way < 2 * regions.grid().dim() && regions.cuts_cells(); ++way)
    find_faces(model, way / 2, way % 2);
  exist_ = max_over_ranks(regions.grid().comm(), faces_.empty() ? 0.0 : 1.0) > 0;
}

void InsulatedSteps::find_faces(const Model& model, int across, int side) {
  const Grid& grid = regions_.grid();
  const Layout& layout = grid.layout();
  const Beyond beyond(regions_, across, side);
  const int sign = 2 * side - 1;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    if (axis == across) continue;
    for_each_cell(layout.face_rows(axis), [&](Index n, const Triple& cell) {
      const std::array cells = {n - layout.stride(axis), n};
      if (!regions_.is_metal(cells[0]) || !regions_.is_metal(n)) return;
      if (beyond.exists(cells[0]) == beyond.exists(n)) return;
      const int place = beyond.exists(n) ? 1 : 0;
      const Point normal = beyond.normal_at(cells[place]);
      if (!is_sloping(normal) || normal[across] == 0) return;
      const double width = grid.domain().width(across, grid.start()[across] + cell[across]);
      const int other = regions_.at(cells[place] + sign * layout.stride(across));
      if (!insulates(model, regions_.at(cells[place]), other, width)) return;
      const double to_face =
          (0.5 - place) * grid.domain().width(axis, grid.start()[axis] + cell[axis] - 1 + place);
      const double rise = -sign * to_face * normal[axis] / normal[across] / width;
      faces_.push_back({axis, cell, 1 - place, normal,
                        std::clamp(beyond.reach[cells[place]] + rise, gains.low, gains.high)});
    });
  }
}

double InsulatedSteps::share_along_wall(const Face& face, const Field& temperature) const {
  const Layout& layout = regions_.grid().layout();
  const Metric& cells = regions_.cells();
  const Index above = layout.at(face.above);
  const Index open = above - (1 - face.open) * layout.stride(face.axis);
  const double rise = (temperature[above] - temperature[above - layout.stride(face.axis)]) *
                      cells.inverse_distance[face.axis].at(face.above);
  double across_wall = face.normal[face.axis] * rise;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    if (axis == face.axis) continue;
    double difference = 0;
    double distance = vanishing;
    for (const int side : {0, 1}) {
      const Index other = open + (2 * side - 1) * layout.stride(axis);
      if (!regions_.is_metal(other)) continue;
      Triple between = face.above;
      between[axis] += side;
      difference += (2 * side - 1) * (temperature[other] - temperature[open]);
      distance += cells.distance[axis].at(between);
    }
    across_wall += face.normal[axis] * difference / distance;
  }
  return rise != 0 ? std::clamp(1 - face.normal[face.axis] * across_wall / rise, 0.0, 1.0) : 0;
}

void InsulatedSteps::widen(const Field& temperature, Field& room, Stencil& couplings) const {
  if (!exist_) return;
  copy_with_corners(regions_, temperature, room);
  for (const Face& face : faces_) {
    couplings.lower(face.axis)[regions_.grid().layout().at(face.above)] *=
        1 + face.gain * share_along_wall(face, room);
  }
}

}  // namespace ingot
