// Melts that are heavier on top.
#include <fmt/format.h>

#include "support/advice.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// One wavelength of the first rolls between rigid plates, whose wavenumber is 3.117.
Case layer(double rayleigh, const Settings& settings) {
  return unit_melt(
      rayleigh, 0.7,
      Settings{"domain={size: [2.0158, 1], cells: [32, 24]}",
               "initial={temperature: 0.5, perturbation: {type: random, amplitude: 0.01}}",
               "boundaries={x_min: {flow: periodic}, x_max: {flow: periodic}}",
               "boundaries.y_min.thermal={type: temperature, value: 1}",
               "boundaries.y_max.thermal={type: temperature, value: 0}"} +
          settings);
}

double nusselt(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  run_to_end(simulation);
  return simulation.wall_flows()[2] / input.domain.length(0);
}

TEST(Onset, RollsSetInWithinTwoPercentOf1708) {
  for (const char* end : {"time.end=steady", "time.end=60"}) {
    EXPECT_NEAR(nusselt(layer(0.98 * 1707.8, {end})), 1, 1e-4) << end;
    // Schlueter, Lortz and Busse: Nu - 1 is about 1.4 times the share by which onset is passed.
    // With onset within 2% of its place, that share is between 0 and 4%.
    const double above = nusselt(layer(1.02 * 1707.8, {end}));
    EXPECT_GT(above, 1.001) << end;
    EXPECT_LT(above, 1 + 1.4 * 0.04) << end;
  }
}

TEST(Onset, ADisturbanceGrowsAtItsLinearRate) {
  // Between free-slip plates, rolls as wide as deep grow at s of (s + k^2)(s + Pr k^2) = Pr Ra / 2.
  const double k2 = 2 * pi * pi;
  const double rate =
      bisect([&](double s) { return (s + k2) * (s + 0.7 * k2) - 0.7 * 2000 / 2; }, 0, 100);
  Simulation simulation(
      PETSC_COMM_WORLD,
      layer(2000, {"domain.size=[2, 1]", "boundaries.y_min.flow=free_slip",
                   "boundaries.y_max.flow=free_slip",
                   "initial={temperature: 1 - y + 1e-8*cos(pi*x)*sin(pi*y)}", "time.end=1"}));
  run_until(simulation, 0.3);
  const double earlier = simulation.diagnostics().rms_speed;
  run_to_end(simulation);
  EXPECT_NEAR(std::log(simulation.diagnostics().rms_speed / earlier) / 0.7 / rate, 1, 0.08);
  EXPECT_NEAR(simulation.overturning().growth_rate / rate, 1, 0.15);
}

TEST(Onset, PresetsAgreeOnMeltingFromBelow) {
  Samples solid;
  for (const char* preset : {"solver.preset=fast", "solver.preset=gamg", "solver.preset=direct"}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        small_cavity({preset, "alloy={preset: Ga}",
                      "domain={size: [40 mm, 30 mm], cells: [32, 24]}",
                      "initial={temperature: 29, perturbation: {type: random, amplitude: 0.01}}",
                      "boundaries={x_min: {flow: periodic}, x_max: {flow: periodic}}",
                      "boundaries.y_min.thermal={type: temperature, value: 40}", "time.end=260"}));
    run_to_end(simulation);
    solid.push_back(simulation.diagnostics().solid_fraction);
    EXPECT_GT(simulation.diagnostics().top_speed, 1e-3) << preset;
    EXPECT_EQ(simulation.counts()[1].fallbacks, 0) << preset;
  }
  EXPECT_NEAR(solid[0], solid[2], 0.01);
  EXPECT_NEAR(solid[1], solid[2], 0.01);
}

TEST(Onset, APureMetalIsDisturbedInKelvin) {
  const Simulation warm(PETSC_COMM_WORLD, layer(1, {"initial.perturbation.amplitude=2"}));
  EXPECT_NEAR(warm.diagnostics().temperature_max, 2.5, 0.05);
  EXPECT_NEAR(warm.diagnostics().temperature_min, -1.5, 0.05);
  const Simulation just_molten(PETSC_COMM_WORLD, layer(1, {"initial.temperature=liquidus"}));
  EXPECT_LT(just_molten.diagnostics().solid_fraction, 0.01);
}

TEST(Advice, AnUnstableMeltAtRestIsReportedOnce) {
  for (const char* preset : {"solver.preset=fast", "solver.preset=gamg"}) {
    const std::string advice =
        advice_on(layer(5000, {preset, "initial={temperature: 0.5}", "time.end=2"}));
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "about 2.9 times the critical Rayleigh number",
                        advice);
    EXPECT_EQ(std::count(advice.begin(), advice.end(), '\n'), 1);
  }
  EXPECT_EQ(advice_on(layer(5000, {"time.end=5"})), "");
  EXPECT_EQ(advice_on(layer(1500, {"initial={temperature: 0.5}", "time.end=50"})), "");
  EXPECT_EQ(advice_on(layer(5000, {"initial={temperature: 0.5}", "domain.cells=[1, 24]"})), "");
  EXPECT_EQ(advice_on(small_cavity()), "");
}

TEST(Advice, ALongRunOfTheDefaultPresetHearsOfFast) {
  const auto first_advice = [](const Settings& settings) {
    Simulation simulation(PETSC_COMM_WORLD, small_cavity(settings));
    Advisor advisor(simulation);
    std::vector<std::string> all;
    for (int step = 0; step < 3; ++step) {
      simulation.step(1e300);
      for (const std::string& advice : advisor.review(0)) all.push_back(advice);
    }
    return all;
  };
  const auto told = first_advice({"solver={}", "time={step: 1e-4, end: 100}"});
  ASSERT_EQ(told.size(), 1);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "solver.preset: fast", told[0]);
  EXPECT_TRUE(first_advice({"time={step: 1e-4, end: 100}"}).empty());
  EXPECT_TRUE(first_advice({"solver={}"}).empty());
}

TEST(Advice, AThinMushIsNoPlanarFront) {
  for (const char* alloy :
       {"alloy={preset: low_alloy_steel}", "alloy={preset: Fe-C, concentration: 0.05 wt%}"})
    EXPECT_EQ(
        advice_on(slab(0.3, 10, "{type: temperature, value: 25}", {alloy, "time.end=solidified"})),
        "")
        << alloy;
  EXPECT_EQ(advice_on(shipped("dc_billet", {"alloy={preset: Al-4.5Cu, concentration: 0.5 wt%}",
                                            "domain.cells=[10, 40]", "output={}"})),
            "");
}

TEST(Advice, APlanarFrontIsReported) {
  const Settings silicon = {
      "alloy={density: 2530, specific_heat: 1000, conductivity: {solid: 22, liquid: 64}, "
      "latent_heat: 1.8e6, "
      "viscosity: 7e-4, thermal_expansion: 1.4e-4, solutal_expansion: 0, dendrite_arm_spacing: "
      "1e-4, "
      "melting_point: 1414, eutectic_concentration: 20, partition_coefficient: 8e-6, "
      "liquidus_slope: -3, "
      "concentration: 1 ppm, liquid_diffusivity: 2e-8}",
      "time.end=14000"};
  const char* chill = "{type: flux, value: -12650}";
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "thinner than a cell",
                      advice_on(slab(0.1, 100, chill, silicon)));
  EXPECT_EQ(advice_on(slab(0.1, 100, "{type: temperature, value: 25}", {"time.end=solidified"})),
            "");

  const char* const iron =
      "alloy.solutes.Fe={concentration: 1 ppm, partition_coefficient: 8e-6, liquidus_slope: -3, "
      "microsegregation: scheil}";
  const Settings named = {iron,
                          "alloy.conductivity=22",
                          "alloy.latent_heat=1.8e6",
                          "alloy.density=2530",
                          "alloy.melting_point=1414",
                          "alloy.eutectic_temperature=1200",
                          "time.end=14000"};
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Give the alloy a `liquid_diffusivity`, and",
                      advice_on(slab(0.1, 100, chill, named)));

  // The advice helps: Smith, Tiller and Rutter have C / C0 = 4.9e-5 at 30.5 mm.
  Simulation advised(PETSC_COMM_WORLD,
                     slab(0.1, 100, chill, silicon + Settings{"alloy.microsegregation=scheil"}));
  run_to_end(advised);
  const double ratio = gather(advised.grid(), advised.state().concentration)[30] / 1e-4 / 4.9e-5;
  EXPECT_TRUE(ratio > 1 && ratio < 2.5) << ratio;
}

}  // namespace
}  // namespace ingot::test
