// Segregation that is the casting's, and not the grid's.
#include <fmt/format.h>

#include "assembly/smoothing.hpp"
#include "support/advice.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// Superheated steel, whose melt sweeps a mush that is about one cell thick.
Case steel_block(int cells, const Settings& settings = {}) {
  return small_cavity(
      Settings{"alloy={preset: Fe-C, thermal_expansion: 1e-4, dendrite_arm_spacing: 0.3 mm}",
               fmt::format("domain={{size: [25 mm, 100 mm], cells: [{}, {}]}}", cells, 4 * cells),
               "initial.temperature=1535",
               "boundaries.x_max.thermal={type: convection, h: 2000, ambient: 80}"} +
      settings);
}

/// Its final C over 10 rows of 5 blocks, from the bottom and the centre. This is plain van Leer
/// convection on 160 x 640 cells, which upwind approaches too; it is good to about 5%.
// clang-format off
const Samples fine_block_means = {
    0.81515, 0.80101, 0.80791, 0.82553, 0.82247,
    0.81516, 0.81339, 0.82260, 0.81746, 0.81374,
    0.81440, 0.82039, 0.81418, 0.80882, 0.80937,
    0.81277, 0.81488, 0.81110, 0.80939, 0.80918,
    0.81052, 0.81066, 0.81018, 0.80939, 0.80886,
    0.81009, 0.81000, 0.80952, 0.80669, 0.80844,
    0.81012, 0.81000, 0.80841, 0.80678, 0.80773,
    0.81001, 0.81018, 0.80752, 0.80639, 0.80667,
    0.81030, 0.81133, 0.80788, 0.80376, 0.80453,
    0.81256, 0.80919, 0.80052, 0.78975, 0.79312};
// clang-format on

Samples final_concentration(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  run_to_end(simulation);
  return gather(simulation.grid(), simulation.state().concentration);
}

/// The mean second difference along the worse axis, over four times the mean |C - C0|.
double roughness(const Samples& field, std::size_t columns, double nominal) {
  std::array<double, 2> bends{};
  double segregation = 0;
  for (std::size_t n = columns; n + columns < field.size(); ++n) {
    if (n % columns == 0 || (n + 1) % columns == 0) continue;
    bends[0] += std::abs(field[n - 1] - 2 * field[n] + field[n + 1]);
    bends[1] += std::abs(field[n - columns] - 2 * field[n] + field[n + columns]);
    segregation += std::abs(field[n] - nominal);
  }
  return std::max(bends[0], bends[1]) / (4 * segregation);
}

TEST(Segregation, ASweptFrontLeavesNoFalseSkin) {
  for (const auto& [cells, bound] : {std::pair(20, 0.45), {40, 0.25}}) {
    const Samples means =
        block_means(final_concentration(steel_block(cells)), cells, cells / 5, cells * 2 / 5);
    EXPECT_LT(field_error(means, fine_block_means, 0.81), bound);
  }
}

TEST(Segregation, NorDoLongStepsDrawOne) {
  const auto means = [](const char* tolerance) {
    return block_means(final_concentration(steel_block(20, {tolerance})), 20, 4, 8);
  };
  EXPECT_LT(field_error(means("time.tolerance=0.02"), means("time.tolerance=0.002"), 0.81), 0.15);
}

TEST(Segregation, UpwindIsWarnedOfWhereItMisleads) {
  const std::string advice = advice_on(steel_block(20, {"numerics.convection=upwind"}));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "numerics.convection: second_order", advice);
  EXPECT_EQ(std::ranges::count(advice, '\n'), 1);
  EXPECT_EQ(advice_on(steel_block(20)), "");
  EXPECT_EQ(advice_on(shipped("hebditch_hunt_2d", {"domain.cells=[50, 30]"})), "");
}

TEST(Segregation, ThePublishedSchemesLeakIsWarnedOfWhereItMisleads) {
  const Settings cavity = {"time.end=200", "numerics.convection=upwind"};
  const auto published = [&](const char* step) {
    return small_cavity(cavity + Settings{"numerics.scheme=published", step});
  };
  const Samples right = final_concentration(small_cavity(cavity + Settings{"time.step=0.05"}));
  EXPECT_GT(field_error(final_concentration(published("time.step=0.05")), right, 10), 0.1);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "at most 0.004 s",
                      advice_on(published("time.step=0.05")));
  EXPECT_LT(field_error(final_concentration(published("time.step=0.004")), right, 10), 0.02);
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "leak", advice_on(published("time.step=0.004")));
}

// A coarse mush under a chill. The slight cooling of one side decides which way its roll turns.
TEST(Segregation, ThePublishedSchemesLeakFollowsTheTolerance) {
  const auto coarse_mush = [](const Settings& settings) {
    return final_concentration(small_cavity(
        Settings{"domain={size: [12 mm, 60 mm], cells: [6, 8]}", "alloy.dendrite_arm_spacing=2 mm",
                 "alloy.viscosity=0.01", "numerics.convection=upwind", "time.end=150",
                 "boundaries={y_max: {thermal: {type: convection, h: 10000, ambient: 140}}}",
                 "boundaries.x_max.thermal={type: convection, h: 50, ambient: 140}"} +
        settings));
  };
  const Samples right = coarse_mush({"time.tolerance=0.001"});
  for (const double tolerance : {0.02, 0.005}) {
    const Samples found =
        coarse_mush({"numerics.scheme=published", fmt::format("time.tolerance={}", tolerance)});
    EXPECT_LT(field_error(found, right, 10), 5 * tolerance);
  }
}

TEST(Segregation, MushThatEddiesSweepHasNoStripes) {
  const Case input = small_cavity(
      {"alloy={preset: Sn-10Pb, concentration: 3, viscosity: 2e-3}",
       "alloy.thermal_expansion=9.5e-5", "alloy.dendrite_arm_spacing=90 um",
       "domain={size: [100 mm, 60 mm], cells: [150, 90]}", "initial.temperature=240",
       "boundaries.x_min={thermal: {type: convection, h: 4900, ambient: [[0, 266], [4000, 146]]}}",
       "boundaries.x_max.thermal={type: convection, h: 12800, ambient: [[0, 226], [4000, 106]]}"});
  EXPECT_LT(roughness(final_concentration(input), 150, 3), 0.1);
}

TEST(Segregation, TheShellOfALargeIngotHasLittleSpeckle) {
  const Samples found = final_concentration(small_cavity(
      {"alloy={preset: Fe-C, concentration: 0.36 wt%, thermal_expansion: 1e-4}",
       "alloy.dendrite_arm_spacing=0.5 mm", "domain={size: [0.25, 0.75], cells: [50, 100]}",
       "initial.temperature=1535", "time.end=300",
       "boundaries.x_max.thermal={type: convection, h: 700, ambient: 80}"}));
  double squares = 0;
  for (std::size_t row = 1; row < 99; ++row) {
    for (std::size_t n = 50 * row + 44; n < 50 * row + 50; ++n)
      squares += std::pow(found[n] - (found[n - 50] + found[n + 50]) / 2, 2);
  }
  EXPECT_LT(std::sqrt(squares / (98 * 6)), 0.012 * 0.36);
}

TEST(Segregation, ChimneysStayOpenThroughTheMush) {
  for (const auto& [name, settings] :
       {std::pair("freckle_2d_tall", Settings{}),
        {"nh4cl_chimneys", {"domain={size: [30 mm, 40 mm], cells: [60, 80]}", "time.end=600"}}}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          shipped(name, settings + Settings{"numerics={}", "output={}"}));
    run_to_end(simulation);
    const Samples fraction = gather(simulation.grid(), simulation.state().liquid_fraction);
    const std::ptrdiff_t columns = simulation.grid().domain().cells(0);
    const std::span row(fraction.begin() + 10 * columns, columns);
    EXPECT_GT(std::ranges::max(row), 0.999) << name;
    EXPECT_GT(std::ranges::count_if(row, [](double liquid) { return liquid < 0.99; }),
              columns * 3 / 4)
        << name;
  }
}

TEST(Blur, SpreadsAPointAsFarAsAskedAndKeepsItsSum) {
  for (const double grading : {1, 3}) {
    const Grid grid(PETSC_COMM_WORLD, box({61, 41}, grading));
    const RegionMap regions(grid);
    const Metric cells(grid);
    Field field = sampled(
        grid, [](const Point& p) { return std::hypot(p[0] - 0.5, p[1] - 0.5) < 1e-6 ? 1 : 0; });
    const double sum = mean_of(grid, regions.metal(), cells, field);
    Field scratch(grid.layout());
    Smoothing(grid, regions, {.length = 0.07}).apply(field, scratch);
    EXPECT_NEAR(mean_of(grid, regions.metal(), cells, field) / sum, 1, 1e-12);
    EXPECT_GE(range_of(grid, regions.metal(), field).low, -1e-6);
    for_each_cell(regions.metal(), [&](Index n, const Triple& cell) {
      field[n] *= std::pow(grid.centre(cell)[0] - 0.5, 2);
    });
    EXPECT_NEAR(std::sqrt(mean_of(grid, regions.metal(), cells, field) / sum), 0.07, 1e-3);
  }
}

}  // namespace
}  // namespace ingot::test
