// The default step control, far from liquid metals.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

Case side_heated(double rayleigh, double prandtl, const Settings& settings) {
  return unit_melt(
      rayleigh, prandtl,
      Settings{"domain={size: [1, 1], cells: [20, 20]}", "time.end=steady"} + settings);
}

TEST(LongSteps, ASteadyStateDoesNotDependOnTheStep) {
  for (const double prandtl : {0.004, 0.71, 100.0, 1e6}) {
    for (const char* convection :
         {"numerics.convection=upwind", "numerics.convection=second_order"}) {
      SCOPED_TRACE(fmt::format("Pr {}, {}", prandtl, convection));
      const double rayleigh = prandtl < 0.1 ? 3e3 : 1e5;  // a liquid metal oscillates above that
      Simulation automatic(PETSC_COMM_WORLD, side_heated(rayleigh, prandtl, {convection}));
      Simulation limited(
          PETSC_COMM_WORLD,
          side_heated(rayleigh, prandtl,
                      {convection, prandtl < 0.1 ? "time.max_step=0.01" : "time.max_step=3e-4"}));
      run_to_end(automatic);
      run_to_end(limited);
      EXPECT_GT(automatic.clock().last_step, 10 * limited.clock().last_step);
      EXPECT_NEAR(automatic.wall_flows()[0] / limited.wall_flows()[0], 1, 1e-4);
      EXPECT_NEAR(automatic.diagnostics().rms_speed / limited.diagnostics().rms_speed, 1, 3e-4);
    }
  }
}

TEST(LongSteps, ASteadyStateHoldsHoweverLongTheRun) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      side_heated(1e5, 0.71, {"numerics.convection=second_order", "time.end=1e6"}));
  run_until(simulation, 5);
  const double nusselt = simulation.wall_flows()[0];
  run_to_end(simulation);
  EXPECT_NEAR(simulation.wall_flows()[0] / nusselt, 1, 1e-4);
  EXPECT_LT(simulation.clock().steps, 400);
}

// Blankenbach et al. (1989), case 1a.
TEST(LongSteps, AVeryViscousLayerMatchesBlankenbach) {
  for (const char* preset : {"solver.preset=fast", "solver.preset=gamg"}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        unit_melt(1e4, 1e6,
                  {preset, "domain={size: [1, 1], cells: [32, 32]}", "time.end=steady",
                   "numerics.convection=second_order",
                   "initial.temperature=1 - y + 0.01*cos(pi*x)*sin(pi*y)",
                   "boundaries={x_min: &s {flow: free_slip}, x_max: *s, y_min: *s, y_max: *s}",
                   "boundaries.y_min.thermal={type: temperature, value: 1}",
                   "boundaries.y_max.thermal={type: temperature, value: 0}"}));
    run_to_end(simulation);
    EXPECT_NEAR(simulation.wall_flows()[2] / 4.884409, 1, 0.01);
    EXPECT_NEAR(simulation.diagnostics().rms_speed / 42.864947, 1, 0.01);
    EXPECT_LT(simulation.clock().steps, 1000);
  }
}

constexpr const char* magma =
    "alloy={density: 2600, specific_heat: 1500, conductivity: 1.5, latent_heat: 5e5, "
    "viscosity: 100, thermal_expansion: 5e-5, solutal_expansion: 1e-3, "
    "dendrite_arm_spacing: 2 mm, melting_point: 1391, eutectic_concentration: 42, "
    "partition_coefficient: 0.001, liquidus_slope: -2.8, concentration: 20}";

TEST(LongSteps, AFreezingMagmaMatchesShortSteps) {
  const auto segregation = [](const char* convection, const char* end, const char* step) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        small_cavity({magma, "domain={size: [0.5, 0.5], cells: [32, 32]}",
                      "initial.temperature=1400",
                      "boundaries={x_min: {thermal: {type: temperature, value: 1200}}}", convection,
                      end, step}));
    run_to_end(simulation);
    return gather(simulation.grid(), simulation.state().concentration);
  };
  const char* upwind = "numerics.convection=upwind";
  EXPECT_LT(field_error(segregation(upwind, "time.end=1000", "time.step=auto"),
                        segregation(upwind, "time.end=1000", "time.step=0.25"), 20),
            0.05);
  // Later, most of upwind's segregation is false. What is left by default is under the 1% of C0
  // that steps follow closely, so its error is held against upwind's in wt%.
  const auto error_with = [&](const char* convection) {
    const Samples automatic = segregation(convection, "time.end=10000", "time.step=auto");
    const Samples fixed = segregation(convection, "time.end=10000", "time.step=2");
    return std::inner_product(automatic.begin(), automatic.end(), fixed.begin(), 0.0, std::plus(),
                              [](double one, double other) { return std::abs(one - other); });
  };
  EXPECT_LT(error_with("numerics={}"), error_with(upwind));
}

constexpr const char* water =
    "alloy={density: 1000, specific_heat: {solid: 2116, liquid: 4182}, conductivity: "
    "{solid: 2.26, liquid: 0.6}, latent_heat: 3.35e5, viscosity: 1e-3, thermal_expansion: "
    "0, melting_point: 0, concentration: 0, dendrite_arm_spacing: 1e-4}";

Case ice(const Settings& settings) {
  return small_cavity(
      Settings{water, "domain={size: [0.01, 1], cells: [1, 200]}", "initial.temperature=2",
               "boundaries={y_max: {thermal: {type: temperature, value: -20}}}", "time.end=10 d"} +
      settings);
}

TEST(LongSteps, AFixedStepTooLongToSolveIsDivided) {
  for (const char* preset : {"solver.preset=fast", "solver.preset=gamg"}) {
    Simulation simulation(PETSC_COMM_WORLD, ice({"time.step=1 d", preset}));
    int whole_days = 0;
    int undivided = 0;
    while (!simulation.finished()) {
      simulation.step(1e300);
      whole_days += std::fmod(simulation.clock().time, 86400) == 0 ? 1 : 0;
      undivided += simulation.clock().last_step == 86400 ? 1 : 0;
      ASSERT_GE(simulation.diagnostics().temperature_min, -20);
      ASSERT_LE(simulation.diagnostics().temperature_max, 2 + 1e-6);
    }
    EXPECT_EQ(whole_days, 10);
    EXPECT_GE(undivided, 3);
    EXPECT_NEAR(simulation.diagnostics().solid_fraction / 0.4644, 1, 0.01);  // Neumann's solution
    EXPECT_LT(simulation.energy_error(), 1e-12);
    EXPECT_EQ(simulation.counts()[3].fallbacks, 0);
  }
}

// In one dimension and one phase the exact profile is monotone, so any reversal is error.
TEST(LongSteps, CellsAtAFrontAreWithinHalfAPercent) {
  for (const char* step : {"time.step=auto", "time.step=2 h"}) {
    Simulation simulation(PETSC_COMM_WORLD, ice({step, "domain.cells=[1, 60]"}));
    while (!simulation.finished()) {
      simulation.step(1e300);
      const Samples temperature = gather(simulation.grid(), simulation.state().temperature);
      for (std::size_t n = 1; n < temperature.size(); ++n) {
        ASSERT_LT(temperature[n] - temperature[n - 1], 0.005 * 22);
      }
    }
  }
}

/// Smooth measures of a melt that has been freezing on a side wall.
struct Measures {
  double heat_lost, solid_fraction, speed, segregation;
  Samples temperature;
};

Measures freeze(const Settings& settings, const char* tolerance) {
  Simulation simulation(PETSC_COMM_WORLD, small_cavity(settings + Settings{tolerance}));
  double distance = 0;  // the speed itself swings as cells close
  while (!simulation.finished()) {
    simulation.step(1e300);
    distance += simulation.diagnostics().rms_speed * simulation.clock().last_step;
  }
  return {simulation.clock().heat_gained, simulation.diagnostics().solid_fraction,
          distance / simulation.clock().time, simulation.diagnostics().solutes[0].rms_excess,
          gather(simulation.grid(), simulation.state().temperature)};
}

// INGOT_RANDOM_CASES sets how many.
TEST(LongSteps, TheDefaultToleranceAgreesWithAFarTighterOne) {
  const char* asked = std::getenv("INGOT_RANDOM_CASES");
  for (int seed = 0; seed < (asked != nullptr ? std::stoi(asked) : 12); ++seed) {
    Random random(1000 + seed);
    const double prandtl = random.log_between(0.004, 1e6);
    const double rayleigh = random.log_between(1e3, 1e6) * std::min(1.0, 10 * prandtl);
    const double superheat = random.chance(0.2) ? 0 : random.log_between(0.02, 1);
    const double solute = random.chance(0.25) ? 0 : 10;
    const Settings settings = {
        fmt::format("alloy={{density: 1, specific_heat: 1, conductivity: 1, latent_heat: {}, "
                    "viscosity: {}, "
                    "thermal_expansion: 1, solutal_expansion: {}, dendrite_arm_spacing: 0.1, "
                    "melting_point: {}, "
                    "eutectic_concentration: 40, partition_coefficient: 0.3, liquidus_slope: "
                    "-0.02, concentration: {}}}",
                    random.log_between(0.3, 3), prandtl, random.between(-0.05, 0.05), 0.02 * solute,
                    solute),
        "domain={size: [1, 1], cells: [16, 16]}",
        fmt::format("gravity={}", rayleigh * prandtl),
        fmt::format("initial.temperature={}", superheat),
        fmt::format("boundaries={{x_min: {{thermal: {{type: convection, h: {}, ambient: -1}}}}}}",
                    random.log_between(2, 50)),
        fmt::format("numerics.convection={}", seed % 2 == 0 ? "upwind" : "second_order"),
        "time.end=0.3"};
    SCOPED_TRACE(fmt::format("ingot run sn10pb_cavity --set 'output={{}}' --set '{}'",
                             fmt::join(settings, "' --set '")));
    const Measures found = freeze(settings, "time.tolerance=0.02");
    const Measures tight = freeze(settings, "time.tolerance=0.002");
    EXPECT_NEAR(found.heat_lost / tight.heat_lost, 1, 0.01);
    EXPECT_NEAR(found.solid_fraction, tight.solid_fraction, 0.005);
    EXPECT_LT(largest_difference(found.temperature, tight.temperature), 0.02 * (1 + superheat));
    EXPECT_NEAR(found.speed, tight.speed, 0.05 * tight.speed + 1e-3);
    EXPECT_NEAR(found.segregation, tight.segregation, 0.05 * tight.segregation + 1e-3);
  }
}

}  // namespace
}  // namespace ingot::test
