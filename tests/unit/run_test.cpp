#include "io/csv.hpp"
#include "run/stopping.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

TEST(Stepping, LandsExactlyWithoutSlivers) {
  for (const char* step : {"time.step=auto", "time.step=0.1", "time.step=0.07"}) {
    Simulation simulation(PETSC_COMM_WORLD, small_cavity({step, "time.end=2.1"}));
    for (const double target : {0.3, 1.0, 2.1}) {
      run_until(simulation, target);
      EXPECT_EQ(simulation.clock().time, target);
      EXPECT_GT(simulation.clock().last_step, 1e-3);
    }
    EXPECT_TRUE(simulation.finished());
  }
  EXPECT_EQ(next_multiple(0.2, 0.1), 0.3);
  EXPECT_EQ(next_multiple(0.3, 0.1), 0.4);
}

TEST(Stepping, AShortPulseAfterALongWaitIsNotMissed) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      slab(0.05, 10, "{type: flux, value: [[1000, 0], [1000.5, 1e5], [1001, 0]]}"));
  run_until(simulation, 2000);
  EXPECT_NEAR(simulation.diagnostics().temperature_min, 219.14 + 5e4 / (7000 * 260 * 0.05), 1e-4);
}

TEST(Stepping, AFailedAutomaticStepIsRedoneSmaller) {
  // So few iterations suffice only for steps shorter than those that the control would choose.
  const Settings starved = {"time.end=30", "gravity=0",
                            "solver.options=-energy_pc_type jacobi -energy_ksp_max_it 2 "
                            "-energy_fallback_pc_type none -energy_fallback_ksp_max_it 1"};
  Simulation automatic(PETSC_COMM_WORLD, small_cavity(starved));
  run_to_end(automatic);
  EXPECT_GT(automatic.clock().rejected_steps, 0);
  EXPECT_LT(automatic.energy_error(), 1e-12);
}

TEST(Stepping, ANonFiniteValueIsLocatedAndTheStateKept) {
  Simulation simulation(PETSC_COMM_WORLD, small_cavity());
  run_until(simulation, 1);
  const Samples before = gather(simulation.grid(), simulation.state().concentration);
  simulation.state().pressure[simulation.grid().layout().at(3, 0, 0)] = NAN;
  expect_error([&] { simulation.step(2); }, "the momentum stage failed at t = 1 s",
               Status::numerical_failure);
  expect_error([&] { simulation.step(2); }, "near (0.01458, 0.002143) m: a value is not finite",
               Status::numerical_failure);
  EXPECT_EQ(gather(simulation.grid(), simulation.state().concentration), before);
}

TEST(Stepping, ACaseThatSettlesWithLiquidLeftIsToldSo) {
  const auto watch = [](const Case& input) {
    Simulation simulation(PETSC_COMM_WORLD, input);
    StallWatcher stalls(input);
    while (!simulation.finished()) {
      simulation.step(1e300);
      stalls.check(simulation);
    }
  };
  const Settings hot_far_wall = {"time.end=solidified",
                                 "boundaries.x_max.thermal={type: temperature, value: 240}"};
  expect_error([&] { watch(slab(0.02, 8, "{type: temperature, value: 150}", hot_far_wall)); },
               "will never solidify", Status::numerical_failure);
  EXPECT_NO_THROW(
      watch(slab(0.02, 8, "{type: convection, h: 0.01, ambient: 182}", {"time.end=solidified"})));
  EXPECT_NO_THROW(watch(
      slab(0.02, 8, "{type: temperature, value: 300, rate: -0.001}", {"time.end=solidified"})));
}

TEST(Tables, UsersTextStaysText) {
  EXPECT_EQ(csv_line({"a,b", "say \"hi\"", "=1+1", "-2.5", "plain"}),
            "\"a,b\",\"say \"\"hi\"\"\",'=1+1,-2.5,plain\n");
}

}  // namespace
}  // namespace ingot::test
