// Pulled castings as foundries have them: with moulds, nozzles and gaps.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "observe/billet.hpp"
#include "run/strand_advice.hpp"
#include "support/advice.hpp"
#include "support/fixtures.hpp"
#include "time/regions.hpp"

namespace ingot::test {
namespace {

Case strand(const Settings& settings) {
  const std::string text = R"(
alloy: {preset: Al-4.5Cu, density: {solid: 2553, liquid: 2439}}
domain: {geometry: axisymmetric, size: [0.1, 0.4], cells: [20, 60]}
pull: 1.5 mm/s
initial: {temperature: 720}
boundaries:
  y_max: {flow: open}
  x_max:
    patches:
      - {from: 0.30, to: 0.35, thermal: {type: convection, h: 1000, ambient: 30}}
      - {from: 0, to: 0.30, thermal: {type: convection, h: 10000, ambient: 30}}
solver: {preset: fast})";
  return parse_case(text, "strand", settings);
}

Settings under_a_hot_top() {
  return {"domain={geometry: axisymmetric, size: [0.12, 0.4], cells: [24, 80]}",
          "boundaries={y_max: {flow: open}}",
          "regions=[{thermal: {type: convection, h: 10000, ambient: 30}, shape: {box: {from: [0.1, "
          "0], to: [0.12, 0.28]}}}, {material: graphite, shape: {box: {from: [0.1, 0.28], to: "
          "[0.12, 0.32]}}}, {material: insulation, shape: {box: {from: [0.08, 0.32], to: [0.12, "
          "0.4]}}}]",
          "interfaces=[{between: [alloy, graphite], h: {liquid_fraction: [[0, 300], [1, 3000]]}}]"};
}

void settle_within(Simulation& simulation, long steps) {
  while (!simulation.finished() && simulation.clock().steps < steps) simulation.step(1e300);
  EXPECT_TRUE(simulation.finished());
  EXPECT_LT(simulation.mass_error() + simulation.energy_error() + simulation.solute_error(), 1e-11);
}

std::optional<double> sump_of(const Simulation& simulation) {
  return sump_depth(simulation.regions(), simulation.input().model, simulation.state());
}

TEST(Strands, SettleBesideMouldsAndGaps) {
  Simulation simulation(PETSC_COMM_WORLD, strand(under_a_hot_top()));
  settle_within(simulation, 600);
}

TEST(Strands, AnHOverTheLiquidFractionSettlesWhereShortStepsLead) {
  const Settings remelted = {
      R"(alloy={density: 7500, specific_heat: 650, conductivity: 27, latent_heat: 2.1e5,
                viscosity: 5e-3, thermal_expansion: 0, dendrite_arm_spacing: 1e-4,
                freezing_path: [[1319, 0], [1386, 1]]})",
      "domain={geometry: axisymmetric, size: [0.25, 0.8], cells: [25, 60]}",
      "gravity=0",
      "pull=0.04 mm/s",
      "initial.temperature=1450",
      R"(boundaries={y_max: {flow: open, thermal: {type: temperature, value: 1450}},
                     x_max: {thermal: {type: radiation, emissivity: 0.4, ambient: 50,
                                       h: {liquid_fraction: [[0, 150], [1, 1000]]}}}})"};
  Simulation settled(PETSC_COMM_WORLD, strand(remelted));
  settle_within(settled, 300);
  Simulation followed(PETSC_COMM_WORLD,
                      strand(remelted + Settings{"time={end: 6e4, max_step: 30}"}));
  run_to_end(followed);
  EXPECT_NEAR(settled.wall_flows()[1] / followed.wall_flows()[1], 1, 1e-3);
}

TEST(Strands, ANozzleMakesNoSegregation) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      strand({"alloy={preset: low_alloy_steel}", "initial.temperature=1530", "pull=1.5 m/min",
              "gravity=0", "domain={size: [0.065, 0.065, 12], cells: [8, 8, 60]}",
              "domain.grading=[{max: 2}, {max: 2}, {max: 5}]",
              R"(boundaries={z_max: {patches: [{from: [0, 0], to: [0.02, 0.02], flow: open}]},
                          x_max: &cold {thermal: {type: convection, h: 1500, ambient: 30}},
                          y_max: *cold})"}));
  settle_within(simulation, 300);
  for (const double carbon : gather(simulation.grid(), simulation.state().concentration))
    ASSERT_NEAR(carbon, 0.36, 0.004);
  const auto shell = [&](int across) {
    return shell_thickness(simulation.regions(), simulation.input().model, simulation.state(),
                           across);
  };
  EXPECT_GT(shell(0)[30], 0.01);
  EXPECT_LT(largest_difference(shell(0), shell(1)), 1e-4);
}

/// Of one density and without gravity, so that nothing should segregate.
Case under_a_lid(const Settings& settings) {
  return strand(Settings{"alloy={preset: Al-4.5Cu}", "gravity=0", "initial.temperature=680",
                         "domain={size: [0.04, 0.2], cells: [20, 50]}", "pull=2 mm/s",
                         R"(boundaries={y_max: {patches: [{from: 0, to: 0.0093, flow: open}]},
                            x_max: {thermal: {type: convection, h: 3000, ambient: 25}}})"} +
                settings);
}

Settings with_overhang(double bore) {
  return {"domain={geometry: axisymmetric, size: [0.05, 0.2], cells: [20, 50]}",
          "initial.temperature=690",
          fmt::format("regions=[{{material: insulation, shape: {{box: {{from: [{}, 0.161], to: "
                      "[0.05, 0.2]}}}}}}]",
                      bore),
          R"(boundaries={y_max: {flow: open}, x_max: {patches: [{from: 0, to: 0.161,
             thermal: {type: convection, h: 3000, ambient: 25}}]}})"};
}

TEST(Strands, NorDoesMushUnderALidOrAnOverhang) {
  const Settings grains = {"alloy.grains={diameter: 75 um, packing: 0.3, density_excess: 100}",
                           "time.end=110"};
  for (const Settings& settings : {Settings{}, Settings{"domain.cells=[40, 100]"}, grains,
                                   Settings{"alloy.microsegregation=scheil"},
                                   with_overhang(0.0364) + Settings{"pull=2.2 mm/s"}}) {
    SCOPED_TRACE(fmt::format("{}", fmt::join(settings, " ")));
    Simulation simulation(PETSC_COMM_WORLD, under_a_lid(settings));
    settle_within(simulation, 300);
    const SoluteMeasures& copper = simulation.diagnostics().solutes[0];
    EXPECT_GT(copper.least, 0.98 * 4.5);
    EXPECT_LT(copper.most, 1.02 * 4.5);
    EXPECT_TRUE(strand_advice(simulation, true).empty());
  }
}

TEST(Strands, ACeilingMakesNoSegregationUnlessItIsNamedAsBlocked) {
  std::array<int, 2> outcomes{};
  for (int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    Random random(mix_bits(seed + 1));
    const Settings ceiling = random.chance(0.5)
                                 ? with_overhang(random.between(0.025, 0.045))
                                 : Settings{fmt::format("boundaries.y_max.patches[0].to={}",
                                                        random.between(0.005, 0.033))};
    Simulation simulation(
        PETSC_COMM_WORLD,
        under_a_lid(ceiling + Settings{fmt::format("pull={} mm/s", random.between(1.5, 2.8))}));
    while (!simulation.finished() && simulation.clock().steps < 400) simulation.step(1e300);
    const bool blocked = !blocked_supply(simulation).empty();
    ++outcomes[blocked ? 1 : 0];
    if (blocked) continue;
    EXPECT_TRUE(simulation.finished());
    EXPECT_NEAR(simulation.diagnostics().solutes[0].least, 4.5, 0.09);
    EXPECT_NEAR(simulation.diagnostics().solutes[0].most, 4.5, 0.09);
  }
  EXPECT_GT(outcomes[0], 4);
  EXPECT_GT(outcomes[1], 0);
}

TEST(Strands, TheBoreOfAHotTopIsNoTaper) {
  const Case input = under_a_lid(with_overhang(0.0383));
  const Simulation simulation(PETSC_COMM_WORLD, input);
  EXPECT_TRUE(region_warnings(simulation.regions(), input).empty());
}

TEST(Strands, TheSumpAndTheShellDoNotJumpFromCellToCell) {
  const auto measures = [](int columns, int layers) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        strand({"gravity=0", fmt::format("domain.cells=[{}, {}]", columns, layers)}));
    run_to_end(simulation);
    const Samples shell =
        shell_thickness(simulation.regions(), simulation.input().model, simulation.state());
    EXPECT_NEAR(shell.front(), 0.1, 1e-12);
    EXPECT_EQ(shell.back(), 0);
    return std::array{sump_of(simulation).value_or(0), shell[layers * 29 / 40]};
  };
  const auto fine = measures(60, 360);
  const auto coarse = measures(20, 120);
  EXPECT_NEAR(coarse[0], fine[0], 0.4 / 120);
  EXPECT_NEAR(coarse[1], fine[1], 0.1 / 20);
  EXPECT_NEAR(measures(20, 121)[0], coarse[0], 0.1 * 0.4 / 120);
}

TEST(Strands, AMouldOffTheGridLinesPassesTheTrueFlow) {
  for (const double radius : {0.0726, 0.0774}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        strand(
            {"gravity=0", fmt::format("regions=[{{material: copper, shape: {{box: {{from: [{}, 0], "
                                      "to: [0.1, 0.4]}}}}}}]",
                                      radius)}));
    settle_within(simulation, 300);
    const RegionMap& regions = simulation.regions();
    const double inflow =
        simulation.clock().carried.melt * regions.metal_volume() * regions.cells().mean_volume;
    EXPECT_NEAR(2439 * inflow / (2553 * 1.5e-3 * pi * radius * radius), 1, 1e-4);
  }
}

TEST(Strands, WhatHasGoneWrongIsNamed) {
  const auto warns = [](const Settings& settings, const char* text) {
    const std::string advice = advice_on(strand(settings + Settings{"gravity=0"}));
    EXPECT_NE(advice.find(text), std::string::npos) << advice;
  };
  EXPECT_EQ(advice_on(strand({})), "");
  warns({"pull=0.2 mm/s"}, "inlet in y_max has frozen");
  warns({"pull=10 mm/s"}, "liquid leaves");
  expect_error([] { advice_on(strand(under_a_hot_top() + Settings{"pull=0.7 mm/s"})); },
               "frozen under an overhang", Status::numerical_failure);
}

TEST(Strands, AStartUpIsNotTakenForTheStrand) {
  const std::string advice = advice_on(strand({"time.end=40"}));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "still the start-up", advice);
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "make the box longer", advice);
}

TEST(Strands, ATaperIsNamedWhereverTheGridFalls) {
  const auto tapered = [](double foot, double head) {
    return strand({"boundaries={y_max: {flow: open}}", "domain.cells=[10, 20]", "time.end=1",
                   fmt::format("regions=[{{material: copper, shape: {{polygon: [[{}, 0], [0.1, 0], "
                               "[0.1, 0.4], [{}, 0.4]]}}}}]",
                               foot, head)});
  };
  const auto warnings_of = [](const Case& input) {
    const Simulation simulation(PETSC_COMM_WORLD, input);
    return fmt::format("{}", fmt::join(region_warnings(simulation.regions(), input), " "));
  };
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "tapered mould", warnings_of(tapered(0.076, 0.084)));
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "tapered mould", warnings_of(tapered(0.077, 0.077)));
  expect_error([&] { warnings_of(tapered(0.0745, 0.0755)); }, "tapered mould");
}

TEST(Strands, SnapshotsDoNotKeepOneFromSettling) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      strand({"domain={size: [0.04, 0.6], cells: [12, 90]}", "pull=3 mm/s",
              "initial.temperature=680",
              R"(boundaries={x_min: {thermal: {type: convection, h: 1500, ambient: 25}},
                                               x_max: {flow: symmetry}, y_max: {flow: open}})"}));
  while (!simulation.finished() && simulation.clock().steps < 400)
    simulation.step(next_multiple(simulation.clock().time, 50));
  EXPECT_TRUE(simulation.finished());
  EXPECT_LT(simulation.wander().flow, 1e-3);
}

// At some speeds, iterations of the full length circle for ever.
TEST(Strands, ASteelSlabWithShrinkageSettles) {
  for (const char* speed : {"pull=1 m/min", "pull=0.9 m/min", "pull=0.8 m/min"}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        strand({"alloy={preset: low_alloy_steel, density: {solid: 7340, liquid: 7000}}", speed,
                "domain={size: [0.06, 8 m], cells: [15, 80]}", "initial.temperature=1530",
                R"(boundaries={y_max: {flow: open}, x_min: {flow: symmetry},
                               x_max: {thermal: {type: convection, h: 400, ambient: 25},
                                       patches: [{from: 7.26, to: 8, thermal: {type: convection, h: 1500, ambient: 30}}]}})"}));
    settle_within(simulation, 400);
    EXPECT_LT(simulation.wander().flow, 1e-3) << speed;
  }
}

TEST(Strands, OneThatWillNotSettleSaysSo) {
  Simulation simulation(PETSC_COMM_WORLD, parse_case(R"case(
alloy: {preset: Al-4.5Cu, concentration: 0}
domain: {size: [0.04, 0.08], cells: [12, 24]}
pull: 20 mm/s
initial: {temperature: 700}
boundaries: {y_max: {flow: open}, x_max: {thermal: {type: convection, h: 1000, ambient: 25}}}
sources: [{force: ['30000*sin(200*y)', '30000*sin(200*x)']}]
solver: {preset: fast})case",
                                                     "stirred", {}));
  Advisor advisor(simulation);
  const auto said_by = [&](double time) {
    std::string said;
    while (simulation.clock().time < time && !simulation.finished()) {
      simulation.step(1e300);
      for (const std::string& advice : advisor.review(0)) said += advice;
    }
    return said;
  };
  const double passage = 4;
  EXPECT_EQ(said_by(19 * passage), "");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "far from steady", said_by(21 * passage));
}

}  // namespace
}  // namespace ingot::test
