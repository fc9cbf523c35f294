// Walls of a few cells, whose own conduction sets the time in which they freeze.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "alloy/roots.hpp"
#include "observe/freezing_times.hpp"
#include "observe/survey.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

constexpr double thickness = 0.02;
constexpr std::array offsets = {0.0, 0.1, 0.25, 0.4, 0.49};
/// The cells across a wall, and the error that is allowed with them.
constexpr std::array resolutions = {std::pair{2, 0.1}, std::pair{10, 0.02}};
constexpr const char* cold_wall = "thermal: {type: temperature, value: 25}";

/// A wall that winds round a box which is periodic both ways. It rises by `rise` cells in `run`.
struct SlopingWall {
  int cells, run, rise;
  double offset;
};

Case wall_case(const Settings& settings) {
  return parse_case("{gravity: 0, solver: {preset: fast}}", "wall", settings);
}

double freezing_time(const Settings& settings, MPI_Comm comm = PETSC_COMM_WORLD) {
  Simulation simulation(comm, wall_case(settings));
  run_to_end(simulation);
  const double last =
      FreezingTimes(simulation.regions(), simulation.state(), simulation.record()).latest();
  EXPECT_LE(last, simulation.clock().time);
  return last;
}

/// With a `margin` of the surroundings on each side.
Settings plate_in(const std::string& surroundings, double margin, int cells, double offset) {
  const double width = thickness / cells;
  const double before = std::ceil(margin / width);
  const double count = 2 * before + cells + 1;
  const double from = (before + offset) * width;
  return {fmt::format("domain={{size: [{}, {}], cells: [{}, 1]}}", count * width, width, count),
          fmt::format("regions=[{{{}}}, {{material: alloy, shape: {{box: {{from: [{}, -1], to: "
                      "[{}, 1]}}}}}}]",
                      surroundings, from, from + thickness)};
}

Settings between_cold_walls(const SlopingWall& wall) {
  const double width = thickness / wall.cells;
  const double upright = thickness * std::hypot(wall.run, wall.rise) / wall.run;
  const int repeats = static_cast<int>(std::ceil(2 * upright / width / wall.rise));
  const double wide = repeats * wall.run * width;
  const double high = repeats * wall.rise * width;
  std::string regions = fmt::format("regions=[{{{}}}", cold_wall);
  for (const double foot : {wall.offset * width - high, wall.offset * width}) {
    regions += fmt::format(
        ", {{material: alloy, shape: {{polygon: [[0, {0}], [{4}, {1}], [{4}, {2}], [0, {3}]]}}}}",
        foot, foot + high, foot + high + upright, foot + upright, wide);
  }
  return {
      fmt::format("domain={{size: [{}, {}], cells: [{}, {}]}}", wide, high, repeats * wall.run,
                  repeats * wall.rise),
      regions + "]",
      "boundaries={x_min: &round {flow: periodic}, x_max: *round, y_min: *round, y_max: *round}"};
}

/// `from` and `to` are measured along the bar from the `pivot` about which it is turned.
std::string turned_bar(const Point& pivot, double angle, double from, double to,
                       double half_width) {
  Settings corners;
  for (const auto& [along, across] :
       {std::pair{from, -half_width}, {to, -half_width}, {to, half_width}, {from, half_width}}) {
    corners.push_back(fmt::format("[{}, {}]",
                                  pivot[0] + along * std::cos(angle) - across * std::sin(angle),
                                  pivot[1] + along * std::sin(angle) + across * std::cos(angle)));
  }
  return fmt::format("shape: {{polygon: [{}]}}", fmt::join(corners, ", "));
}

/// Poured at its melting point.
Settings pure_metal(double stefan) {
  return {
      fmt::format("alloy={{density: 7000, specific_heat: 600, conductivity: 30, latent_heat: {}, "
                  "viscosity: 1e-3, thermal_expansion: 0, dendrite_arm_spacing: 1e-4, "
                  "melting_point: 1025, concentration: 0}}",
                  600 * 1000 / stefan)};
}

/// When its front has reached the middle of the wall.
double neumanns_time(double stefan) {
  const auto imbalance = [&](double root) {
    return root * std::exp(root * root) * std::erf(root) - stefan / std::sqrt(pi);
  };
  const double root = root_near(imbalance, 0.5, 0.1, {0, 3}, 1e-12);
  return std::pow(thickness / 2 / (2 * root), 2) * 7000 * 600 / 30;
}

// The Stefan numbers are about those of tin, aluminium and iron.
TEST(ChilledWalls, FreezeInNeumannsTimeWhereverTheGridFalls) {
  for (const double stefan : {0.7, 1.8, 4.2}) {
    for (const auto& [cells, bound] : resolutions) {
      for (const double offset : offsets) {
        const double found =
            freezing_time(pure_metal(stefan) + plate_in(cold_wall, 0.01, cells, offset));
        EXPECT_NEAR(found / neumanns_time(stefan), 1, bound)
            << stefan << " on " << cells << " from " << offset;
      }
    }
  }
}

TEST(ChilledWalls, AndAtAnySlope) {
  for (const double stefan : {0.7, 4.2}) {
    for (const auto& [cells, bound] : resolutions) {
      for (const auto& [run, rise] : {std::pair{8, 1}, {2, 1}, {3, 2}, {1, 1}}) {
        const double found =
            freezing_time(pure_metal(stefan) + between_cold_walls({cells, run, rise, 0.3}));
        EXPECT_NEAR(found / neumanns_time(stefan), 1, bound)
            << stefan << " on " << cells << " at " << rise << " in " << run;
      }
    }
  }
}

TEST(Ranks, DoNotChangeTheTimeOfAChilledWall) {
  const Settings wall = pure_metal(4.2) + between_cold_walls({3, 3, 2, 0.3});
  EXPECT_NEAR(freezing_time(wall) / freezing_time(wall, PETSC_COMM_SELF), 1, 1e-4);
}

// Their solids conduct better, worse and the same as their liquids.
TEST(ChilledWalls, OfAlloysFreezeAsOnAFineGrid) {
  for (const auto& [alloy, poured] :
       {std::pair{"Al-4.5Cu", 680}, std::pair{"Fe-C", 1520}, std::pair{"Sn-10Pb", 240}}) {
    const Settings melt = {fmt::format("alloy={{preset: {}}}", alloy),
                           fmt::format("initial.temperature={}", poured)};
    for (const char* chill : {"material: steel", "material: copper"}) {
      const double resolved = freezing_time(melt + plate_in(chill, 0.09, 100, 0));
      for (const auto& [cells, bound] : resolutions) {
        for (const double offset : offsets) {
          EXPECT_NEAR(freezing_time(melt + plate_in(chill, 0.09, cells, offset)) / resolved, 1,
                      bound)
              << alloy << " in " << chill << " on " << cells << " from " << offset;
        }
      }
    }
  }
}

// The ends of the plate are chilled too, and freeze first.
TEST(ChilledWalls, FreezeOnTimeInLongCells) {
  for (const auto& [cells, bound] : resolutions) {
    for (const int rows : {6, 20}) {
      const int columns = 2 * cells + 1;
      const double found =
          freezing_time(pure_metal(4.2) + plate_in(cold_wall, 0.01, cells, 0.25) +
                        Settings{fmt::format("domain={{size: [{}, 0.4], cells: [{}, {}]}}",
                                             thickness * columns / cells, columns, rows),
                                 fmt::format("boundaries.y_min={{{}}}", cold_wall)});
      EXPECT_NEAR(found / neumanns_time(4.2), 1, bound) << cells << " by " << rows;
    }
  }
}

// Neumann's time grows as the square of the depth.
TEST(ChilledWalls, HaveTheirTimesBetweenTheCentresToo) {
  for (const double offset : offsets) {
    Simulation simulation(PETSC_COMM_WORLD,
                          wall_case(pure_metal(1.8) + plate_in(cold_wall, 0.01, 10, offset)));
    run_to_end(simulation);
    const FreezingTimes times(simulation.regions(), simulation.state(), simulation.record());
    for (const double depth : {0.005, 0.007, 0.0095}) {
      const double place = 0.01 + 0.002 * offset + depth;
      const Triple cell = {simulation.grid().domain().cell_at(0, place), 0, 0};
      const double found = times.near(cell, {place - simulation.grid().centre(cell)[0], 0, 0});
      EXPECT_NEAR(found / neumanns_time(1.8) / std::pow(depth / 0.01, 2), 1, 0.1)
          << depth << " from " << offset;
    }
  }
}

// It is ten cells wide, and freezes from one end. The chill is drawn flush with its insulated
// sides.
TEST(ChilledWalls, AnInsulatedBarFreezesAlongItselfAtAnySlope) {
  for (const double angle : {0.0, 0.09, 0.35, pi / 4}) {
    const double found = freezing_time(
        pure_metal(1.8) +
        Settings{
            "domain={origin: [-0.0207, -0.0213], size: [0.11, 0.1], cells: [55, 50]}",
            fmt::format("regions=[{{thermal: adiabatic}}, {{{}, {}}}, {{material: alloy, {}}}]",
                        cold_wall, turned_bar({}, angle, -0.01, 0.04, 0.01),
                        turned_bar({}, angle, 0, 0.08, 0.01))});
    EXPECT_NEAR(found / (64 * neumanns_time(1.8)), 1, 0.02) << angle;
  }
}

// The plate is so thin that it stays at its melting point.
TEST(ChilledWalls, ACooledPatchHasItsTrueArea) {
  for (const double end : {0.0191, 0.0203, 0.0209}) {
    const double found = freezing_time(
        pure_metal(1.8) +
        Settings{"alloy.conductivity=1e4", "domain={size: [0.04, 0.008], cells: [20, 4]}",
                 fmt::format("regions=[{{thermal: adiabatic, shape: {{box: {{from: [0, 0.004], to: "
                             "[1, 1]}}}}}}, "
                             "{{thermal: {{type: convection, h: 100, ambient: 25}}, shape: {{box: "
                             "{{from: [0, 0.004], to: [{}, 1]}}}}}}]",
                             end)});
    EXPECT_NEAR(found * 100 * 1000 * end / (7e3 * 600 * 1000 / 1.8 * 0.04 * 0.004), 1, 0.005)
        << end;
  }
}

// A band across a turned bar cools 10 mm of each long side.
TEST(ChilledWalls, ACooledPatchHasItsTrueAreaAtAnySlope) {
  const Point middle = {0.0507, 0.0489};
  for (const double angle : {0.05, 0.3, 0.52, 0.78}) {
    const double found = freezing_time(
        pure_metal(1.8) +
        Settings{"alloy.conductivity=1e4", "domain={size: [0.1, 0.1], cells: [40, 40]}",
                 fmt::format("regions=[{{thermal: adiabatic}}, {{thermal: {{type: convection, h: "
                             "100, ambient: 25}}, {}}}, {{material: alloy, {}}}]",
                             turned_bar(middle, angle, -0.005, 0.005, 0.03),
                             turned_bar(middle, angle, -0.03, 0.03, 0.0125))});
    EXPECT_NEAR(found * 100 * 1000 * 0.02 / (7000.0 * 600 * 1000 / 1.8 * 0.06 * 0.025), 1, 0.01)
        << angle;
  }
}

TEST(ChilledWalls, AreWarnedOfSoonerIfTheirGapOpens) {
  const auto warns = [](const char* h) {
    const Case input =
        wall_case(Settings{"alloy={preset: A356}", "initial.temperature=680"} +
                  plate_in(fmt::format("thermal: {{type: convection, h: {}, ambient: 25}}", h),
                           thickness, 2, 0));
    const Simulation simulation(PETSC_COMM_WORLD, input);
    return remark_on_chilled_walls(simulation.regions(), input.model, false).has_value();
  };
  EXPECT_TRUE(warns("{liquid_fraction: [[0, 600], [1, 4000]]}"));
  EXPECT_FALSE(warns("4000"));
}

TEST(ChilledWalls, ThatEndAtATurnedInsulatedSideEarnAWarning) {
  const auto warns = [](const char* sides) {
    const Case input = wall_case(
        pure_metal(1.8) +
        Settings{"domain={size: [0.1, 0.1], cells: [50, 50]}",
                 fmt::format(
                     "regions=[{{{}}}, {{{}, shape: {{polygon: [[0, 0], [0.06, 0], [0, 0.06]]}}}}, "
                     "{{material: alloy, shape: {{polygon: [[0.045, 0.015], [0.085, 0.055], "
                     "[0.055, 0.085], [0.015, 0.045]]}}}}]",
                     sides, cold_wall)});
    const Simulation simulation(PETSC_COMM_WORLD, input);
    return remark_on_turned_ends(simulation.regions(), input.model).has_value();
  };
  EXPECT_TRUE(warns("thermal: adiabatic"));
  EXPECT_FALSE(warns("material: silica_sand"));
}

// The plate lies across the ends of a periodic box, with one surface just past them.
TEST(ChilledWalls, KeepTheirTrueSurfaceWhereAnAxisWraps) {
  const auto time_from = [](double from) {
    std::string regions = fmt::format("regions=[{{{}}}", cold_wall);
    for (const double start : {from - 0.06, from}) {
      if (start + thickness < 0) continue;
      regions +=
          fmt::format(", {{material: alloy, shape: {{box: {{from: [{}, -1], to: [{}, 1]}}}}}}",
                      start, start + thickness);
    }
    return freezing_time(pure_metal(1.8) +
                         Settings{"domain={size: [0.06, 0.01], cells: [12, 1]}", regions + "]",
                                  "boundaries={x_min: {flow: periodic}, x_max: {flow: periodic}}"});
  };
  const double inside = time_from(0.0215);
  EXPECT_NEAR(time_from(0.0415) / inside, 1, 1e-3);
  EXPECT_NEAR(time_from(0.0585) / inside, 1, 1e-3);
}

}  // namespace
}  // namespace ingot::test
