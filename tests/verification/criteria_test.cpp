// The gradient and the cooling rate behind Niyama's criterion.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

struct Conditions {
  Samples gradient, rate;
};

Conditions conditions_of(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  run_to_end(simulation);
  return {gather(simulation.grid(), simulation.record().thermal_gradient),
          gather(simulation.grid(), simulation.record().cooling_rate)};
}

const char* const air_blast = "{type: convection, h: 1000, ambient: 25}";

TEST(Criteria, AHalfHasTheGradientsOfTheWhole) {
  const Settings common = {"time={step: 0.25}", tight_solvers()};
  Samples whole =
      conditions_of(slab(0.04, 20, air_blast,
                         common + Settings{fmt::format("boundaries.x_max.thermal={}", air_blast)}))
          .gradient;
  whole.resize(10);
  const Settings insulated_region = {
      "domain={size: [0.024, 0.01], cells: [12, 1]}",
      "regions=[{thermal: adiabatic, shape: {box: {from: [0.02, -1], to: [1, 1]}}}]"};
  for (const Settings& mirror :
       {Settings{"boundaries.x_max.flow=symmetry"}, Settings{}, insulated_region,
        Settings{"boundaries.x_max.thermal={type: flux, value: 0}"},
        Settings{"boundaries.x_max.thermal={type: convection, h: 0, ambient: 25}"},
        Settings{insulated_region[0],
                 "regions=[{material: steel, shape: {box: {from: [0.02, -1], to: [1, 1]}}}]",
                 "interfaces=[{between: [alloy, steel], h: 0}]"}}) {
    Samples half = conditions_of(slab(0.02, 10, air_blast, common + mirror)).gradient;
    half.resize(10);
    EXPECT_LT(largest_difference(half, whole), 1e-5 * whole[9]);
  }
}

// Near the axis of a rod that cools evenly, the gradient is in proportion to the radius.
TEST(Criteria, TheGradientVanishesTowardTheAxis) {
  const Samples gradient =
      conditions_of(
          small_cavity({"domain={geometry: axisymmetric, size: [0.02, 0.01], cells: [20, 1]}",
                        "gravity=0", "alloy.concentration=1 wt%", "boundaries.x_max.thermal.h=50"}))
          .gradient;
  EXPECT_NEAR(gradient[0] / gradient[1], 1.0 / 3, 0.02);
}

// A pure melt at its melting point that loses q freezes at V = q / (rho L), under G = q / k.
TEST(Criteria, APureMetalThatCoolsSlowlyHasThoseOfItsFront) {
  const auto [gradient, rate] = conditions_of(slab(
      0.01, 20, "{type: flux, value: -2000}", {"alloy.concentration=0", "time.end=solidified"}));
  for (std::size_t n = 0; n < gradient.size(); ++n) {
    EXPECT_NEAR(gradient[n] / (2000 / 55.0), 1, 0.05) << n;
    EXPECT_NEAR(rate[n] / gradient[n] / (2000 / (7000 * 6.1e4)), 1, 0.05) << n;
  }
}

TEST(Criteria, SoHasEachCellOfOneInSand) {
  const Case input = small_cavity({"alloy.concentration=0", "initial.temperature=250",
                                   "domain={size: [0.06, 0.06], cells: [24, 24]}",
                                   "regions=[{material: silica_sand}, {material: alloy, shape: "
                                   "{box: {from: [0, 0.02], to: [0.02, 0.04]}}}]"});
  const auto [gradient, rate] = conditions_of(input);
  EXPECT_EQ(std::ranges::count_if(gradient, [](double value) { return value > 0; }), 64);
  EXPECT_EQ(std::ranges::count_if(rate, [](double value) { return value > 0; }), 64);
}

}  // namespace
}  // namespace ingot::test
