// Heat flow without phase change, against exact solutions.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

constexpr double conductivity = 55;
constexpr double heat_capacity = 7000 * 260;

/// The error in a solid slab of Biot number 2, against the eigenfunction series.
double robin_error(int cells, const std::string& grading) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      slab(0.05, cells, "{type: convection, h: 2200, ambient: 25}",
           {"initial.temperature=150", fmt::format("time.step={}", 20.0 / (cells * cells)),
            "domain.grading=[" + grading + ", 1]", tight_solvers()}));
  run_until(simulation, 20);
  const double fourier = conductivity / heat_capacity * 20 / (0.05 * 0.05);
  const Field exact = sampled(simulation.grid(), [&](const Point& p) {
    double sum = 0;
    for (int n = 0; n < 20; ++n) {
      const double root =
          bisect([](double z) { return z * std::tan(z) - 2; }, n * pi, (n + 0.5) * pi);
      sum += 4 * std::sin(root) / (2 * root + std::sin(2 * root)) *
             std::exp(-root * root * fourier) * std::cos(root * (1 - p[0] / 0.05));
    }
    return 25 + 125 * sum;
  });
  return largest_difference(gather(simulation.grid(), simulation.state().temperature),
                            gather(simulation.grid(), exact));
}

TEST(Conduction, ASlabWithARobinWallIsSecondOrder) {
  for (const char* grading : {"1", "{min: 4}"}) {
    EXPECT_LT(robin_error(32, grading), 0.05);
    EXPECT_NEAR(std::log2(robin_error(32, grading) / robin_error(64, grading)), 2, 0.1);
  }
}

TEST(Conduction, ARampedWallLeavesAParabola) {
  for (const char* wall : {"{type: temperature, value: 150, rate: -0.05}",
                           "{type: temperature, value: [[0, 150], [2000, 50]]}"}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          slab(0.05, 40, wall, {"initial.temperature=150", tight_solvers()}));
    run_until(simulation, 1000);
    const double lag = 0.05 * 0.05 * 0.05 / (2 * conductivity / heat_capacity);
    EXPECT_NEAR(simulation.diagnostics().temperature_max, 100 + lag, 2e-3);
    EXPECT_NEAR(simulation.wall_flows()[0], -0.05 * heat_capacity * 0.05 * 0.01, 1e-2);
  }
}

TEST(Conduction, ARadiatingWallBalancesConduction) {
  Simulation simulation(PETSC_COMM_WORLD,
                        slab(0.05, 4, "{type: radiation, emissivity: 0.8, h: 10, ambient: 25}",
                             {"alloy.conductivity=0.5", "initial.temperature=100",
                              "boundaries.x_max.thermal={type: temperature, value: 170}"}));
  run_until(simulation, 1e6);
  const auto loss = [](double t) {
    return 0.8 * 5.670374419e-8 * (std::pow(t + 273.15, 4) - std::pow(298.15, 4)) + 10 * (t - 25);
  };
  const double surface =
      bisect([&](double t) { return loss(t) - 0.5 * (170 - t) / 0.05; }, 25, 170);
  EXPECT_NEAR(-simulation.wall_flows()[0] / 0.01, loss(surface), 1e-5 * loss(surface));
}

TEST(Conduction, AThinPlateCoolsByTheFourthPowerLaw) {
  Simulation simulation(PETSC_COMM_WORLD,
                        slab(1e-3, 2, "{type: radiation, emissivity: 0.5, ambient: 0 K}",
                             {"initial.temperature=400 K", "time.step=0.25"}));
  run_until(simulation, 500);
  const double exact = std::pow(
      std::pow(400, -3) + 3 * 0.5 * 5.670374419e-8 * 500 / (heat_capacity * 1e-3), -1.0 / 3);
  EXPECT_NEAR(simulation.diagnostics().temperature_max + 273.15, exact, 0.02);
}

TEST(Conduction, APatchHasItsExactAreaOnAnyGrid) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity(
          {"domain={size: [0.05, 0.04, 0.06], cells: [5, 3, 4]}", "time.end=1",
           "boundaries={y_max: {thermal: {type: flux, value: 100}, patches: "
           "[{from: [0.007, 0.011], to: [0.032, 0.05], thermal: {type: flux, value: -2e4}}]}}"}));
  run_to_end(simulation);
  const double patch = 0.025 * 0.039;
  EXPECT_NEAR(simulation.wall_flows()[3], -2e4 * patch + 100 * (0.05 * 0.06 - patch), 1e-10);
  EXPECT_LT(simulation.energy_error(), 1e-13);
}

TEST(Conduction, AHeatedStripMatchesItsFourierSeries) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity(
          {"domain={size: [0.04, 0.02], cells: [64, 32]}", "gravity=0", "initial.temperature=20",
           "time={end: 1000, step: 50}",
           "boundaries={y_max: {thermal: {type: temperature, value: 20}}}",
           "boundaries.y_min.patches=[{from: 0, to: 0.01, thermal: {type: flux, value: 1e5}}]"}));
  run_to_end(simulation);
  const Field exact = sampled(simulation.grid(), [](const Point& p) {
    double sum = 0.25 * (0.02 - p[1]);
    for (int n = 1; n < 400; ++n) {
      const double k = n * pi / 0.04;
      sum += 2 * std::sin(k * 0.01) / (n * pi * k) * std::cos(k * p[0]) *
             std::sinh(k * (0.02 - p[1])) / std::cosh(k * 0.02);
    }
    return 20 + 1e5 / conductivity * sum;
  });
  EXPECT_LT(largest_difference(gather(simulation.grid(), simulation.state().temperature),
                               gather(simulation.grid(), exact)),
            0.05);
}

}  // namespace
}  // namespace ingot::test
