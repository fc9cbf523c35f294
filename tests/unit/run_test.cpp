#include <fmt/format.h>
#include <unistd.h>

#include "io/csv.hpp"
#include "petsc/launch.hpp"
#include "run/stopping.hpp"
#include "run/teams.hpp"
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
                            "solver.options=-energy_pc_type jacobi -energy_ksp_max_it 1 "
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

void run_watched(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  StallWatcher stalls(input);
  while (!simulation.finished()) {
    simulation.step(1e300);
    stalls.check(simulation);
    ASSERT_LT(simulation.clock().steps, 50000);
  }
}

TEST(Stepping, ACaseThatSettlesWithLiquidLeftIsToldSo) {
  const Settings hot_far_wall = {"time.end=solidified",
                                 "boundaries.x_max.thermal={type: temperature, value: 240}"};
  expect_error([&] { run_watched(slab(0.02, 8, "{type: temperature, value: 150}", hot_far_wall)); },
               "will never solidify", Status::numerical_failure);
  EXPECT_NO_THROW(run_watched(
      slab(0.02, 8, "{type: convection, h: 0.01, ambient: 182}", {"time.end=solidified"})));
  EXPECT_NO_THROW(run_watched(
      slab(0.02, 8, "{type: temperature, value: 300, rate: -0.001}", {"time.end=solidified"})));
}

TEST(Stepping, SlowChangeDoesNotPassForSteady) {
  const auto settled = [](const Case& input) {
    Simulation simulation(PETSC_COMM_WORLD, input);
    run_to_end(simulation);
    return simulation.diagnostics();
  };
  const Settings steady = {"time.end=steady"};
  EXPECT_NEAR(
      settled(slab(0.02, 8, "{type: convection, h: 1e-4, ambient: 200}", steady)).temperature_max,
      200, 0.01);
  EXPECT_NEAR(
      settled(slab(0.02, 8, "{type: temperature, value: [[1e5, 219.14], [1.1e5, 250]]}", steady))
          .temperature_min,
      250, 0.01);
  const Diagnostics mixed =
      settled(slab(0.02, 8, "adiabatic",
                   steady + Settings{"initial={temperature: 240, concentration: 9 + 100*x}",
                                     "alloy.liquid_diffusivity=1e-9"}));
  EXPECT_NEAR(mixed.solutes[0].most, 10, 1e-3);
}

TEST(Stepping, AMushThatFlickersDoesNotRunForEver) {
  const Case input = parse_case(
      "{alloy: {preset: Sn-10Pb, liquid_diffusivity: 1e-6}, initial: {temperature: 225}, "
      "domain: {size: [0.01, 0.01], cells: [10, 10]}, time: {end: steady}, "
      "boundaries: {x_min: {thermal: {type: temperature, value: 225}}, "
      "x_max: {thermal: {type: temperature, value: 200}}}}",
      "mush", {"numerics.convection=upwind", "solver.preset=fast"});
  try {
    run_watched(input);
  } catch (const Error& error) {  // whether it flickers depends on rounding
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "Those changes are slight", error.what());
  }
}

TEST(Stepping, AFlowThatNeverSettlesIsToldSo) {
  const Case input = unit_melt(2e5, 0.01,
                               {"time.end=steady", "domain={size: [2, 1], cells: [48, 24]}",
                                "numerics.convection=second_order"});
  expect_error([&] { run_watched(input); }, "does not become steady", Status::numerical_failure);
}

TEST(Stepping, ThePublishedSchemeIsNamedWhereItsStepsKeepAFlowSwinging) {
  const Case input =
      shipped("heated_cavity_2d", {"domain.cells=[20, 20]", "numerics.scheme=published"});
  expect_error([&] { run_watched(input); }, "time.max_step", Status::numerical_failure);
}

TEST(Start, FormulasAreTakenAtCellCentres) {
  const Simulation simulation(PETSC_COMM_WORLD,
                              small_cavity({"initial.temperature=230 - 300*Y + 0.1*sin(pi*x/0.05)",
                                            "initial.concentration=10 + 20*y**2"}));
  const Grid& grid = simulation.grid();
  const auto expect_field = [&](const Field& field,
                                const std::function<double(const Point&)>& exact) {
    EXPECT_LT(largest_difference(gather(grid, field), gather(grid, sampled(grid, exact))), 1e-11);
  };
  expect_field(simulation.state().temperature,
               [](const Point& p) { return 230 - 300 * p[1] + 0.1 * std::sin(pi * p[0] / 0.05); });
  expect_field(simulation.state().concentration,
               [](const Point& p) { return 10 + 20 * p[1] * p[1]; });
  EXPECT_GT(simulation.diagnostics().solid_fraction, 0.01);
}

TEST(Resources, TheTightestOfNestedControlGroupsCounts) {
  const fs::path root = fs::path(testing::TempDir()) / fmt::format("ingot-cgroups-{}", getpid());
  const auto put = [&](const std::string& file, const std::string& text) {
    fs::create_directories((root / file).parent_path());
    write_atomically(root / file, text);
  };
  put("proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n");
  put("sys/fs/cgroup/slurm/memory.max", "9000000\n");
  put("sys/fs/cgroup/slurm/job_7/memory.max", "5000000\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max", "max\n");
  EXPECT_EQ(available_memory(root), 5e6);
  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_8\n");
  put("sys/fs/cgroup/memory/slurm/job_8/memory.limit_in_bytes", "3000000\n");
  EXPECT_EQ(available_memory(root), 3e6);
  fs::remove_all(root);
}

TEST(Tables, UsersTextStaysText) {
  EXPECT_EQ(csv_line({"a,b", "say \"hi\"", "=1+1", "-2.5", "plain"}),
            "\"a,b\",\"say \"\"hi\"\"\",'=1+1,-2.5,plain\n");
}

TEST(Teams, AMemberThatWouldSetTheTimeGetsMoreRanks) {
  const auto any = [](int /*ranks*/) { return true; };
  EXPECT_EQ(plan_teams({5, 4, 4, 3}, 2, 1, any), (std::vector{1, 1}));
  EXPECT_EQ(plan_teams({90, 5, 5}, 2, 1, any), (std::vector{2}));
  EXPECT_EQ(plan_teams({90, 5, 5}, 2, 1, [](int ranks) { return ranks < 2; }), (std::vector{1, 1}));
  EXPECT_EQ(plan_teams({8, 4, 2, 1, 1}, 16, 1, any), (std::vector{8, 4, 2, 1, 1}));
  Random random(22);
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<double> costs(1 + random.below(12));
    for (double& cost : costs) cost = random.log_between(1, 1000);
    std::ranges::sort(costs, std::greater());
    const int ranks = 1 + random.below(70);
    const int least = 1 + random.below(6);
    const std::vector<int> teams = plan_teams(costs, ranks, least, any);
    EXPECT_EQ(std::reduce(teams.begin(), teams.end()), ranks);
    EXPECT_LE(teams.size(), costs.size());
    EXPECT_GE(std::ranges::min(teams), std::min(least, ranks));
  }
}

}  // namespace
}  // namespace ingot::test
