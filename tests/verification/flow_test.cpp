// Flow against exact profiles and published tables.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// Uniform mush at 215 C between two walls, driven along the periodic axis x by its own buoyancy.
/// Returns the error over the Darcy speed.
double brinkman_error(int cells, const Settings& settings, double factor = 1,
                      bool minimal = false) {
  const double width = 2e-3;
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity(
          Settings{fmt::format("domain={{size: [1e-3, {}], cells: [2, {}]}}", width, cells),
                   "gravity=[9.81, 0]", "alloy.dendrite_arm_spacing=1e-3",
                   "initial.temperature=215", "time={end: 20, step: 0.5}",
                   "boundaries={x_min: {flow: periodic}, x_max: {flow: periodic}}",
                   tight_solvers()} +
          settings));
  run_to_end(simulation);
  const double liquid = (232 - 215) / 1.286;
  const double g = (10 / liquid - 0.0656) / (1 - 0.0656);
  const double permeability = factor * 1e-6 * g * g * g / (180 * (1 - g) * (1 - g));
  const double darcy = 9.81 * 5.3e-3 * (liquid - 10) * permeability / (1e-3 / 7000);
  const double layer = std::sqrt(permeability / (minimal ? g : 1));
  const Field exact = sampled(simulation.grid(), [&](const Point& p) {
    return darcy * (1 - std::cosh((p[1] - width / 2) / layer) / std::cosh(width / 2 / layer));
  });
  return largest_difference(gather(simulation.grid(), simulation.state().velocity[0]),
                            gather(simulation.grid(), exact)) /
         darcy;
}

TEST(Flow, ABrinkmanChannelHasItsExactProfile) {
  EXPECT_LT(brinkman_error(128, {}), 2e-3);
  EXPECT_NEAR(std::log2(brinkman_error(64, {}) / brinkman_error(128, {})), 2, 0.15);
  EXPECT_LT(brinkman_error(128, {"numerics.scheme=published"}), 2e-3);
  EXPECT_LT(brinkman_error(64, {"domain.grading=[1, {both: 5}]"}), 2e-3);
}

TEST(Flow, PermeabilityFactorsActAlongTheirOwnAxis) {
  EXPECT_LT(brinkman_error(128, {"alloy.permeability_factor=[3, 0.1]"}, 3), 2e-3);
}

TEST(Flow, TheMinimalModelHasItsThickerWallLayer) {
  EXPECT_LT(brinkman_error(128, {"numerics.momentum=minimal"}, 1, true), 2e-3);
  EXPECT_GT(brinkman_error(128, {"numerics.momentum=minimal"}, 1, false), 2e-2);
}

// The tables are those of Hortmann, Peric and Scheuerer (1990) and of Tric, Labrosse and Betrouni
// (2000), taken second-hand from public repositories that quote them.
TEST(Flow, AHeatedSquareHasHortmannsNusseltNumber) {
  for (const auto& [gravity, nusselt] :
       {std::pair("gravity=0.71e4", 2.24475), std::pair("gravity=0.71e5", 4.52164)}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          shipped("heated_cavity_2d", {"domain.cells=[48, 48]", gravity}));
    run_to_end(simulation);
    EXPECT_NEAR(simulation.wall_flows()[0] / nusselt, 1, 0.005);
    EXPECT_NEAR(simulation.wall_flows()[1] / nusselt, -1, 0.005);
  }
}

TEST(Flow, AHeatedCubeHasTricsNusseltNumber) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      shipped(
          "heated_cavity_3d",
          {"domain.cells=[24, 12, 24]", "gravity=0.71e4", "domain.size=[1, 0.5, 1]",
           "domain.grading=[{both: 4}, {min: 4}, {both: 4}]", "boundaries.y_max.flow=symmetry"}));
  run_to_end(simulation);
  EXPECT_NEAR(2 * simulation.wall_flows()[0] / 2.0542, 1, 0.01);
}

}  // namespace
}  // namespace ingot::test
