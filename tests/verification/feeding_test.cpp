// Shrinkage beside moulds, remelting and other features, and what a run says of it.
#include <fmt/format.h>

#include "grid/statistics.hpp"
#include "support/advice.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

Case wax(const Settings& settings) {
  const std::string text = R"(
alloy: {density: {solid: 867, liquid: 775.6}, specific_heat: 2000, conductivity: {solid: 0.32, liquid: 0.15},
        latent_heat: 243680, viscosity: 3.75e-3, thermal_expansion: 8.36e-4, dendrite_arm_spacing: 1e-4,
        freezing_path: [[27, 0], [29, 1]]}
domain: {geometry: axisymmetric, size: [15 mm, 60 mm], cells: [15, 40]}
initial: {temperature: 40}
boundaries:
  x_max: {thermal: {type: temperature, value: [[0, 10], [7200, 10], [7260, 45], [14400, 45]]}}
time: {end: 14400}
solver: {preset: fast})";
  return parse_case(text, "wax", settings);
}

// Free convection alone reaches 13 mm/s as the tube is first chilled.
TEST(Remelting, LeavesNoVoidNoJetAndNoFalseTemperature) {
  Simulation simulation(PETSC_COMM_WORLD, wax({}));
  double deepest_void = 0;
  while (!simulation.finished()) {
    simulation.step(1e300);
    const Diagnostics& now = simulation.diagnostics();
    ASSERT_GT(now.temperature_min, 10 - 1e-3);
    ASSERT_LT(now.temperature_max, 45 + 1e-3);
    ASSERT_LT(now.top_speed, 0.02);
    if (now.most_liquid == 0 && deepest_void == 0)
      deepest_void = largest_magnitude(gather(simulation.grid(), *simulation.porosity()));
  }
  EXPECT_GT(deepest_void, 0.9);
  const Range mass =
      range_of(simulation.grid(), simulation.regions().metal(), simulation.state().mass);
  EXPECT_NEAR(mass.low, 1, 1e-6);
  EXPECT_NEAR(mass.high, 1, 1e-6);
}

TEST(Remelting, ASealedPocketGetsAWarning) {
  EXPECT_NE(advice_on(wax({"domain.cells=[8, 12]", "time.end=7400"})).find("burst"),
            std::string::npos);
  EXPECT_EQ(advice_on(wax({"domain.cells=[8, 12]", "time.end=7000"})), "");
}

TEST(Feeding, NearlyEqualDensitiesChangeNearlyNothing) {
  const auto ending = [](const char* density) {
    Simulation simulation(PETSC_COMM_WORLD, small_cavity({density}));
    run_to_end(simulation);
    return std::pair(gather(simulation.grid(), simulation.state().concentration),
                     static_cast<double>(simulation.clock().steps));
  };
  const auto [one, steps] = ending("alloy.density=7000");
  // Inverse segregation is the shrinkage times some tens of wt%, and the mean excess about 1 wt%.
  for (const double shrinkage : {1e-4, 1e-5}) {
    const auto [two, more_steps] = ending(
        fmt::format("alloy.density={{liquid: 7000, solid: {}}}", 7000 * (1 + shrinkage)).c_str());
    EXPECT_LT(field_error(two, one, 10), 1e-3 + 100 * shrinkage);
    EXPECT_NEAR(more_steps / steps, 1, 0.05);
  }
}

// At second order a tenth of the tolerance takes the root of ten times the steps.
TEST(Feeding, TheStepsOfAPipeFollowTheTolerance) {
  const auto steps_at = [](double tolerance) {
    const char* lead = R"(alloy={density: {solid: 11000, liquid: 10000}, specific_heat: 140,
        conductivity: {solid: 30, liquid: 16}, latent_heat: 23000, viscosity: 2.6e-3,
        thermal_expansion: 1.2e-4, dendrite_arm_spacing: 1e-4, melting_point: 327.5,
        concentration: 0})";
    Simulation simulation(
        PETSC_COMM_WORLD,
        wax({lead, "domain={geometry: axisymmetric, size: [20 mm, 100 mm], cells: [20, 25]}",
             "initial={}", "boundaries.x_max.thermal={type: convection, h: 100, ambient: 25}",
             fmt::format("time={{tolerance: {}}}", tolerance)}));
    run_to_end(simulation);
    return static_cast<double>(simulation.clock().steps);
  };
  EXPECT_NEAR(steps_at(0.002) / steps_at(0.02), std::sqrt(10.0), 1);
}

TEST(Feeding, SteelUnderAPipeFreezesWithTheRest) {
  const auto frozen = [](const char* density) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        wax({"alloy={preset: low_alloy_steel}", density, "initial.temperature=1540", "time={}",
             "domain={geometry: axisymmetric, size: [0.1, 0.3], cells: [20, 40]}",
             R"(regions=[{material: cast_iron, temperature: 100},
                         {material: alloy, shape: {box: {from: [0, 0.045], to: [0.06, 0.3]}}}])",
             R"(interfaces=[{between: [alloy, cast_iron], emissivity: 0.6,
                             h: {liquid_fraction: [[0, 500], [1, 1500]]}}])",
             "boundaries.x_max.thermal={type: radiation, emissivity: 0.8, h: 10, ambient: 25}"}));
    run_to_end(simulation);
    EXPECT_LT(simulation.clock().steps, 3000);
    return simulation.clock().time;
  };
  EXPECT_NEAR(frozen("alloy.density={solid: 7340, liquid: 7000}") / frozen("alloy.density=7340"), 1,
              0.1);
}

TEST(Feeding, TheLastLiquidOfARichCellHasALowestTemperature) {
  const Model model = wax({"alloy={preset: low_alloy_steel}", "initial={}"}).model;
  LoneCell cell(model.material.solutes);
  cell.concentration[3] *= 24;
  model.closure->cool_to(cell.cells(), 0, 1200, 0);
  EXPECT_EQ(cell.liquid_fraction, 0);
}

TEST(Feeding, AVoidThatFreezesInAllTheWayDownGetsAWarning) {
  const auto cooled_at = [](const std::string& wall) {
    return advice_on(small_cavity(
        {"alloy={preset: Al-4.5Cu, concentration: 0, density: {solid: 2553, liquid: 2439}}",
         "domain.cells=[2, 24]", "initial.temperature=700",
         "boundaries={" + wall + ": {thermal: {type: convection, h: 2000, ambient: 25}}}"}));
  };
  EXPECT_NE(cooled_at("y_max").find("spread as porosity"), std::string::npos);
  EXPECT_EQ(cooled_at("y_min"), "");
}

TEST(Feeding, ASpongeOfPureMetalGetsAWarningAndItsPipeDoesNot) {
  const auto advice_with = [](const char* top) {
    return advice_on(small_cavity(
        {"alloy={preset: Al-4.5Cu, concentration: 0, density: by_phase}",
         "domain={size: [0.03, 0.08], cells: [12, 32]}", "initial.temperature=700",
         R"(boundaries={x_max: &cold {thermal: {type: convection, h: 1000, ambient: 25}},
                        y_min: *cold, y_max: *cold})",
         top}));
  };
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "spread as porosity", advice_with("gravity=9.81"));
  EXPECT_EQ(advice_with("boundaries.y_max={}"), "");
}

TEST(Feeding, NoVoidFormsUnderAnOpeningWithoutAWarning) {
  for (const char* geometry : {"cartesian", "axisymmetric"}) {
    const std::string advice = advice_on(small_cavity(
        {"alloy={preset: Al-4.5Cu, density: by_phase, microsegregation: scheil}",
         fmt::format("domain={{geometry: {}, size: [0.04, 0.08], cells: [24, 48]}}", geometry),
         "initial.temperature=700",
         "boundaries={x_max: {thermal: {type: convection, h: 2000, ambient: 25}}, y_max: {flow: "
         "open}}"}));
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "the opening", advice) << geometry;
  }
}

// The last cell of the slab is a thousandth of it.
TEST(Feeding, ARichSpotThatSetsTheFreezingTimeGetsAWarning) {
  const auto advice_with = [](double added) {
    return advice_on(
        slab(0.1, 1000, "{type: convection, h: 100, ambient: 25}",
             {"alloy={preset: Fe-C}", "initial.temperature=1500", "time.end=solidified",
              fmt::format("initial.concentration=0.81 + {}*exp((x - 0.09995)/1e-5)", added)}));
  };
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "so enriched", advice_with(0.5));
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "so enriched", advice_with(0));
}

TEST(Feeding, AnOpeningThatFreezesOrMissesTheMetalGetsAWarning) {
  const Settings open = {"domain.cells=[6, 8]", "time.end=3000", "boundaries.y_max={flow: open}"};
  const Case chilled =
      wax(open + Settings{"boundaries.y_max.thermal={type: temperature, value: 0}"});
  EXPECT_NE(advice_on(chilled).find("y_max is frozen over"), std::string::npos);
  const auto warnings_of = [](const Case& input) {
    return region_warnings(Simulation(PETSC_COMM_WORLD, input).regions(), input);
  };
  EXPECT_TRUE(warnings_of(chilled).empty());
  const auto capped = warnings_of(wax(
      open +
      Settings{
          "regions=[{material: copper, shape: {box: {from: [0, 45 mm], to: [15 mm, 60 mm]}}}]"}));
  ASSERT_EQ(capped.size(), 1U);
  EXPECT_NE(capped[0].find("touches no metal"), std::string::npos);
}

}  // namespace
}  // namespace ingot::test
