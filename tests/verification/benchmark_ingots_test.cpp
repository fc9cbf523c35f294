// Whole ingots against independent codes.
#include "io/sampler.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

// solidificationFoam (Coleman and Krane, revision 950c379) on the same 50 x 60 grid.
TEST(Ingots, Sn10PbMatchesSolidificationFoam) {
  Simulation simulation(PETSC_COMM_WORLD, shipped("sn10pb_cavity", {"domain.cells=[50, 60]"}));
  run_to_end(simulation);
  const double at_e = Sampler(simulation.regions(), {{0.025, 0.03, 0}})
                          .latest(0, simulation.record().solidification_time);
  EXPECT_TRUE(at_e > 349.7 && at_e < 353.2) << at_e;
  EXPECT_NEAR(simulation.clock().time, 436.3, 2);
  EXPECT_NEAR(simulation.diagnostics().solutes[0].least, 7.24, 0.06);
  EXPECT_NEAR(simulation.diagnostics().solutes[0].most, 27.74, 0.5);
  EXPECT_NEAR(simulation.diagnostics().solutes[0].rms_excess, 2.35, 0.07);
}

// An independent serial program for the same equations, on the same grid: 100 (C - C0)/C0 at 10,
// 30, 50, 70 and 90 mm from the chill.
TEST(Ingots, HebditchHuntMatchesAnIndependentProgram) {
  Simulation simulation(PETSC_COMM_WORLD, shipped("hebditch_hunt_2d"));
  run_to_end(simulation);
  const std::map<double, Samples> profiles = {{0.055, {-2.3, 0.3, 14.5, 21.7, 26.7}},
                                              {0.035, {-4.1, -7.0, -5.1, 0.8, 9.9}},
                                              {0.025, {-6.3, -8.8, -6.7, -2.1, 5.8}},
                                              {0.005, {-11.9, -12.9, -9.9, -4.9, -0.2}}};
  const std::vector<Quantity> field = {
      stored_quantity("C", "wt%", simulation.state().concentration)};
  for (const auto& [height, expected] : profiles) {
    for (int n = 0; n < 5; ++n) {
      const double found =
          Sampler(simulation.regions(), {{0.01 + 0.02 * n, height, 0}}).sample(field)[0];
      EXPECT_NEAR(100 * (found - 48) / 48, expected[n], 0.4) << height << " " << n;
    }
  }
  EXPECT_NEAR(simulation.clock().time, 1247, 2);
}

}  // namespace
}  // namespace ingot::test
