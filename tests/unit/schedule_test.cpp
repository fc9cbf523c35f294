#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// 10,000 rows over 400 s, with noise of up to this much either way.
std::string logged(const std::function<double(double)>& signal, double noise) {
  Random random(7);
  std::string table;
  for (int row = 0; row < 10000; ++row) {
    const double time = 0.04 * row;
    const double bell = (random.between(-1, 1) + random.between(-1, 1) + random.between(-1, 1)) / 3;
    table += fmt::format("[{:.6g}, {:.8g}],", time, signal(time) + noise * bell);
  }
  return "[" + table + "]";
}

struct Heated {
  long steps;
  double heat, hottest;
};

Heated run_with(const std::string& thermal) {
  Simulation simulation(PETSC_COMM_WORLD,
                        small_cavity({"boundaries.x_max.thermal=" + thermal, "time.end=400"}));
  double hottest = 0;
  while (!simulation.finished()) {
    simulation.step(1e300);
    hottest = std::max(hottest, simulation.diagnostics().temperature_max);
  }
  return {simulation.clock().steps, simulation.clock().heat_gained, hottest};
}

TEST(WallTables, NoiseCostsFewSteps) {
  const auto falling = [](double time) { return 150 + 60 * std::exp(-time / 100); };
  for (const auto& [form, noise] : {std::pair("{{type: temperature, value: {}}}", 3.0),
                                    std::pair("{{type: convection, ambient: 25, h: {}}}", 20.0)}) {
    const Heated smooth = run_with(fmt::format(fmt::runtime(form), logged(falling, 0)));
    const Heated noisy = run_with(fmt::format(fmt::runtime(form), logged(falling, noise)));
    EXPECT_LT(smooth.steps, 2500) << form;
    EXPECT_LT(noisy.steps, 1.15 * smooth.steps) << form;
    EXPECT_NEAR(noisy.heat / smooth.heat, 1, 2e-3) << form;
  }
}

TEST(WallTables, APulseAmidNoiseIsFeltInFull) {
  const auto pulse = [](double time) { return std::abs(time - 300) < 0.01 ? 2e8 : 0; };
  const Heated noisy = run_with("{type: flux, value: " + logged(pulse, 1e3) + "}");
  const Heated typed = run_with("{type: flux, value: [[299.96, 0], [300, 2e8], [300.04, 0]]}");
  EXPECT_NEAR(noisy.heat / (2e8 * 0.04 / (7000 * 260 * 0.05)), 1, 1e-3);
  EXPECT_NEAR(noisy.hottest / typed.hottest, 1, 0.01);
  EXPECT_LT(noisy.steps, 2 * typed.steps);
}

TEST(WallTables, AFixedStepGetsTheWholeOfAPulseWithinIt) {
  Simulation simulation(PETSC_COMM_WORLD,
                        slab(0.05, 10, "{type: flux, value: [[3, 0], [3.1, 1e5], [3.2, 0]]}",
                             {"time={end: 10, step: 10}"}));
  run_to_end(simulation);
  EXPECT_NEAR(simulation.clock().heat_gained, 1e4 / (7000 * 260 * 0.05), 1e-12);
}

TEST(WallTables, MeansAreExactAndOutlinesKeepWhatIsMeant) {
  Random random(3);
  Schedule cycles = {.points = {}};
  for (int n = 0; n < 200; ++n)
    cycles.points.push_back({n + random.between(0, 0.5), 1.0 * (n % 2)});
  cycles.find_outline(0.005, 0.24);
  EXPECT_EQ(cycles.corners(), cycles.points);
  for (int trial = 0; trial < 20; ++trial) {
    const double from = random.between(-5, 200);
    const double dt = random.log_between(0.01, 50);
    double sum = 0;
    for (int n = 0; n < 20000; ++n) sum += cycles.at(from + dt * (n + 0.5) / 20000);
    EXPECT_NEAR(cycles.mean(from, dt), sum / 20000, 1e-5);
  }
  Schedule ramp = {.points = {}};
  for (int n = 0; n <= 1000; ++n) ramp.points.push_back({1.0 * n, 2.0 * n});
  ramp.find_outline(1, 10);
  EXPECT_EQ(ramp.corners().size(), 2U);
  EXPECT_NEAR(ramp.at_end(10.5, 100), 221, 1e-9);
}

}  // namespace
}  // namespace ingot::test
