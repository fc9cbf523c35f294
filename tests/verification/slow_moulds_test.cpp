// Sand that is left out of the energy solve, against an exact decay and against the full solve.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

constexpr double sand_diffusivity = 0.6 / (1500 * 1000);
constexpr double sand_cell = 0.002;

/// A square of sand, 80 mm wide and held at 20 C, with a speck of metal that a gap cuts off.
Case sand_square(const std::string& temperature, double step, double end) {
  const std::string held = "{thermal: {type: temperature, value: 20}}";
  return small_cavity(
      {"domain={size: [0.08, 0.08], cells: [40, 40]}", "gravity=0", "initial.temperature=20",
       "materials.sand={density: 1500, specific_heat: 1000, conductivity: 0.6}",
       fmt::format("boundaries={{x_min: {0}, x_max: {0}, y_min: {0}, y_max: {0}}}", held),
       fmt::format("regions=[{{material: sand, temperature: '{}'}}, {{material: alloy, shape: "
                   "{{box: {{from: [0, 0], to: [0.004, 0.004]}}}}}}]",
                   temperature),
       "interfaces=[{between: [alloy, sand], h: 1e-6}]",
       fmt::format("time={{step: {}, end: {}}}", step, end)});
}

// Up to a Fourier number of 0.15 the prediction serves, up to 0.5 one sweep does, and then all
// cells are solved for.
TEST(SlowMoulds, TheirSlowestModeDecaysExactlyAtAnyStep) {
  for (const double fourier : {0.05, 0.1, 0.2, 0.3, 2.0}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          sand_square("20 + 100*sin(pi*x/0.08)*sin(pi*y/0.08)",
                                      fourier * sand_cell * sand_cell / sand_diffusivity, 600));
    run_to_end(simulation);
    const double centre = gather(simulation.grid(), simulation.state().temperature)[20 * 40 + 20];
    const double exact = 100 * std::pow(std::sin(pi * 0.041 / 0.08), 2) *
                         std::exp(-2 * sand_diffusivity * std::pow(pi / 0.08, 2) * 600);
    EXPECT_NEAR((centre - 20) / exact, 1, 2e-3) << fourier;
    EXPECT_LT(simulation.energy_error(), 1e-12);
  }
}

TEST(SlowMoulds, ACheckerboardDiesAwayAtAnyStep) {
  for (double fourier = 0.04; fourier < 0.8; fourier *= 1.15) {
    const double step = fourier * sand_cell * sand_cell / sand_diffusivity;
    Simulation simulation(PETSC_COMM_WORLD,
                          sand_square("20 + sin(pi*x/0.002)*sin(pi*y/0.002)", step, 300 * step));
    run_to_end(simulation);
    const Samples temperature = gather(simulation.grid(), simulation.state().temperature);
    EXPECT_NEAR(temperature[20 * 40 + 20], temperature[20 * 40 + 21], 1e-4) << fourier;
    EXPECT_EQ(simulation.clock().rejected_steps, 0) << fourier;
  }
}

// Geometric multigrid needs the whole box, so it solves for every cell.
TEST(SlowMoulds, ABlockInSandFreezesAsInTheFullSolve) {
  const std::string block =
      "regions=[{material: silica_sand}, {material: alloy, shape: {box: {from: "
      "[0, 0], to: [0.0131, 0.0207]}}}]";
  const auto freeze = [&](const std::string& options) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        small_cavity({"alloy={preset: Al-4.5Cu}", "domain={size: [0.064, 0.064], cells: [32, 32]}",
                      "gravity=0", "boundaries={}", "initial.temperature=700", block,
                      "time={step: 0.5, end: 100}", "solver.options=" + options}));
    run_to_end(simulation);
    return gather(simulation.grid(), simulation.state().temperature);
  };
  const double difference =
      largest_difference(freeze("-energy_pc_type ingot_mg"), freeze("-energy_pc_type mg"));
  EXPECT_GT(difference, 1e-4);
  EXPECT_LT(difference, 0.2);
}

}  // namespace
}  // namespace ingot::test
