#include "run/stirring_advice.hpp"

#include <fmt/format.h>

#include "petsc/collective.hpp"
#include "scheme/sources/stirrer.hpp"

namespace ingot {
namespace {

/// At this Reynolds number of a cell, a melt in a round staircase turns about a tenth too slowly.
constexpr double rough_reynolds = 15;

/// Of gravity.
constexpr double notable_centrifuging = 0.3;

/// The largest speed in the cells that touch a wall which slopes across the grid.
double speed_on_slopes(const Simulation& simulation) {
  const RegionMap& regions = simulation.regions();
  double fastest = 0;
  for (const Contact& contact : regions.contacts()) {
    for (const int side : {0, 1}) {
      const Index n = contact.cells[side];
      if (!is_sloping(contact.normal) || !regions.owns(contact, side) || !regions.is_metal(n))
        continue;
      for (int axis = 0; axis < regions.grid().dim(); ++axis)
        fastest = std::max(fastest, std::abs(centred_velocity(regions.grid().layout(),
                                                              simulation.state(), axis, n)));
    }
  }
  return max_over_ranks(regions.grid().comm(), fastest);
}

double centrifugal_acceleration(const Simulation& simulation) {
  const Model& model = simulation.input().model;
  const Field& swirl = simulation.state().swirl;
  if (swirl.empty()) {
    if (!model.has_source<RotatingField>()) return 0;
    return std::pow(simulation.diagnostics().top_speed, 2) /
           StirringAxis(simulation.regions(), model.walls).radius;
  }
  double most = 0;
  for_each_cell(simulation.regions().metal(), [&](Index n, const Triple& cell) {
    most = std::max(most, swirl[n] * swirl[n] / simulation.grid().centre(cell)[0]);
  });
  return max_over_ranks(simulation.grid().comm(), most);
}

}  // namespace

std::vector<std::pair<std::string, std::string>> stirring_advice(const Simulation& simulation) {
  const Model& model = simulation.input().model;
  std::vector<std::pair<std::string, std::string>> advice;
  const double reynolds = speed_on_slopes(simulation) *
                          simulation.regions().casting().narrowest_cell() /
                          model.material.kinematic_viscosity;
  if (!model.swirls && reynolds > rough_reynolds) {
    advice.emplace_back(
        "rough walls",
        fmt::format("at t = {:.6g} s the stirred melt runs fast along walls that slope across the "
                    "grid. The grid makes steps of such walls, which brake it as if they were "
                    "rough, so it may be several times too slow. Model a round casting as "
                    "axisymmetric, or check the speed on a finer grid",
                    simulation.clock().time));
  }
  const double outward = centrifugal_acceleration(simulation);
  if (norm(model.gravity) > 0 && outward > notable_centrifuging * norm(model.gravity)) {
    advice.emplace_back(
        "centrifuging",
        fmt::format("at t = {:.6g} s the melt turns with a centrifugal acceleration of {:.2g} "
                    "m/s2. That would drive heavy liquid and grains outward, and dip a free "
                    "surface; the model has neither effect",
                    simulation.clock().time, outward));
  }
  return advice;
}

}  // namespace ingot
