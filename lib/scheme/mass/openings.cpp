#include "scheme/mass/openings.hpp"

#include "petsc/collective.hpp"
#include "scheme/heat/wall_heat.hpp"

namespace ingot {

std::vector<Opening> find_openings(const RegionMap& regions, const Model& model) {
  std::vector<Opening> openings;
  for (int wall = 0; wall < 2 * regions.grid().dim(); ++wall) {
    for (const WallPart& part : parts_of_wall(regions, model.walls[wall], wall)) {
      if (!part.inlet->open) continue;
      for (const Surface::Face& face : part.surface.faces) {
        if (regions.is_metal(face.cell))
          openings.push_back({face.cell, face.area, wall, part.inlet});
      }
    }
  }
  return openings;
}

double heat_openings(const RegionMap& regions, const Model& model, double pouring,
                     std::span<Opening> openings) {
  const Grid& grid = regions.grid();
  double hottest = absolute_zero;
  for (Opening& opening : openings) {
    const Profile& own = model.regions[regions.at(opening.cell)].temperature;
    const double poured = own ? own(grid.centre(grid.layout().cell_of(opening.cell))) : pouring;
    const double temperature = opening.inlet->temperature.value_or(
        std::max(poured, model.material.heat.reference_temperature()));
    opening.enthalpy = model.material.enthalpy(temperature, 1) - model.material.heat.latent();
    hottest = std::max(hottest, temperature);
  }
  return max_over_ranks(grid.comm(), hottest);
}

}  // namespace ingot
