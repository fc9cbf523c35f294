// Feeding, voids and pulling, against exact solutions and two independent codes.
#include <fmt/format.h>

#include <numeric>

#include "grid/statistics.hpp"
#include "observe/billet.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

constexpr double shrinkage = 1 - 2460.0 / 2750;

/// Round test values for Al-4.5Cu, 20 K above its liquidus, in a column that is open at the top.
/// The other programs have upwind convection, and on the same grid share its error.
const char* const as_the_peers = "numerics.convection=upwind";

Case al_cu(const Settings& settings) {
  const std::string text = R"(
alloy: {density: {solid: 2750, liquid: 2460}, specific_heat: 1000, conductivity: 100, latent_heat: 3.9e5,
        viscosity: 1.3e-3, thermal_expansion: 1.17e-4, solutal_expansion: -7.3e-3, dendrite_arm_spacing: 100 um,
        melting_point: 660.4, liquidus_slope: -3.39, partition_coefficient: 0.17, eutectic_concentration: 33.2,
        concentration: 4.5}
initial: {temperature: 665.145}
domain: {size: [0.01, 0.1], cells: [1, 400]}
gravity: 0
boundaries: {y_min: {thermal: {type: convection, h: 2000, ambient: 25}}, y_max: {flow: open}}
solver: {preset: fast})";
  return parse_case(text, "al_cu", settings);
}

void expect_closed_budgets(const Simulation& simulation) {
  EXPECT_LT(simulation.mass_error(), 1e-12);
  EXPECT_LT(simulation.energy_error(), 1e-12);
  EXPECT_LT(simulation.solute_error(), 1e-12);
}

Samples porosity_of(Simulation& simulation) {
  return gather(simulation.grid(), *simulation.porosity());
}

double mean(const Samples& values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

// Flemings and Nereo (1967), under Scheil's rule. It is the limit at the face itself.
TEST(Shrinkage, TheChillFaceApproachesFlemingsAndNereosValue) {
  const double power = (1 - shrinkage) / (1 - 0.17);
  const double eutectic = std::pow(4.5 / 33.2, power);
  const double rest = 1 - 1 / power;
  const double exact = 0.17 * 4.5 * (1 - std::pow(eutectic, rest)) / rest + eutectic * 33.2;
  Samples errors;
  for (const int cells : {25, 100, 400}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        al_cu({"alloy.microsegregation=scheil", fmt::format("domain.cells=[1, {}]", cells),
               "domain.grading=[1, {min: 50}]", "time={end: 25, tolerance: 0.005}"}));
    run_to_end(simulation);
    ASSERT_EQ(gather(simulation.grid(), simulation.state().liquid_fraction)[0], 0);
    errors.push_back(std::abs(
        (gather(simulation.grid(), simulation.state().concentration)[0] - exact) / (exact - 4.5)));
  }
  EXPECT_LT(errors[1], errors[0] / 2);
  EXPECT_LT(errors[2], errors[1] / 2);
  EXPECT_LT(errors[2], 0.03);
}

// Every twentieth cell of an independent 1D program with the same conservative formulation.
TEST(Shrinkage, AColumnHasTheProfileOfAnIndependentProgram) {
  const Samples expected = {5.03726, 4.57287, 4.53308, 4.53532, 4.53480, 4.50938, 4.37763,
                            4.32552, 4.41359, 4.50000, 4.50000, 4.50000, 4.50000, 4.50000};
  Simulation simulation(PETSC_COMM_WORLD, al_cu({"time.end=60", as_the_peers}));
  run_to_end(simulation);
  const Samples all = gather(simulation.grid(), simulation.state().concentration);
  Samples found;
  for (std::size_t n = 0; n < expected.size(); ++n) found.push_back(all[20 * n]);
  EXPECT_LT(field_error(found, expected, 4.5), 0.05);
  EXPECT_LT(largest_magnitude(porosity_of(simulation)), 1e-5);
  expect_closed_budgets(simulation);
}

/// Of C in a cavity that is fed from above, over 6 rows of 10 blocks.
Samples cavity_means(std::size_t columns, const Settings& settings) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      al_cu(Settings{fmt::format("domain={{size: [0.05, 0.06], cells: [{}, {}]}}", columns,
                                 columns * 6 / 5),
                     "gravity=9.81", "time.end=35", "boundaries={x_min: {flow: symmetry}}",
                     "boundaries.y_max.patches=[{from: 0, to: 10 mm, flow: open}]",
                     "boundaries.x_max.thermal={type: convection, h: 1000, ambient: 25}"} +
            settings));
  run_to_end(simulation);
  return block_means(gather(simulation.grid(), simulation.state().concentration), columns,
                     columns / 10, columns / 5);
}

// solidificationFoam (Coleman and Krane, 950c379): means over blocks of 5 x 10 cells, lowest first.
TEST(Shrinkage, ACavityHasTheFieldOfSolidificationFoam) {
  const Samples expected = {4.5334, 4.5390, 4.5392, 4.5363, 4.5366, 4.5250, 4.4826, 4.4532, 4.5101,
                            4.7532, 4.5294, 4.5225, 4.5083, 4.5022, 4.4986, 4.4745, 4.4078, 4.3666,
                            4.4242, 4.7150, 4.5253, 4.5231, 4.5136, 4.5063, 4.5020, 4.4738, 4.4085,
                            4.3622, 4.4240, 4.7086, 4.5208, 4.5227, 4.5195, 4.5129, 4.5089, 4.4899,
                            4.4181, 4.3646, 4.4210, 4.6951, 4.5179, 4.5191, 4.5181, 4.5146, 4.5121,
                            4.4992, 4.4277, 4.3715, 4.4264, 4.6786, 4.5082, 4.5080, 4.5133, 4.5147,
                            4.5139, 4.4787, 4.3618, 4.3025, 4.3886, 4.6359};
  EXPECT_LT(field_error(cavity_means(50, {as_the_peers}), expected, 4.5), 0.15);
}

TEST(Shrinkage, ByDefaultThatCavityIsNearAFinerOne) {
  EXPECT_LT(field_error(cavity_means(50, {}), cavity_means(100, {}), 4.5), 0.05);
}

Settings closed_box(const std::string& walls) {
  return {"domain={size: [0.04, 0.06], cells: [16, 24]}", "gravity=9.81", "alloy.concentration=0",
          "initial.temperature=680", "boundaries={x_min: {flow: symmetry}, " + walls + "}"};
}

TEST(Voids, AClosedCastingDrawsAPipeOfAllItsShrinkage) {
  for (const Settings& more : {Settings{},
                               {"domain.geometry=axisymmetric"},
                               {"alloy.concentration=4.5", "alloy.microsegregation=scheil"}}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          al_cu(closed_box("x_max: {thermal: &cold {type: convection, h: 2000, "
                                           "ambient: 25}}, y_min: {thermal: *cold}") +
                                more));
    run_to_end(simulation);
    EXPECT_NEAR(mean_of(simulation.grid(), simulation.regions().metal(), simulation.cells(),
                        *simulation.porosity()),
                shrinkage, 1e-12);
    const Samples porosity = porosity_of(simulation);
    EXPECT_LT(largest_magnitude(Samples(porosity.begin(), porosity.begin() + 16 * 8)), 1e-5);
    EXPECT_GT(porosity[16 * 23], 0.9);
    EXPECT_GT(porosity[16 * 20], porosity[16 * 20 + 15] + 0.2);
    expect_closed_budgets(simulation);
  }
}

// A chill freezes the neck shut. What was liquid under it then shrinks alone.
TEST(Voids, APocketThatIsCutOffFromItsRiserGetsItsOwnCavity) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      al_cu(closed_box(
                "y_max: {flow: open}, y_min: {thermal: {type: convection, h: 300, ambient: 25}}") +
            Settings{"regions=[{thermal: {type: convection, h: 3000, ambient: 25}, shape: {box: "
                     "{from: [0.01, 0.035], to: [0.04, 0.045]}}}]",
                     "time.end=600"}));
  const auto under_neck = [&](const Field& field) {
    const Samples all = gather(simulation.grid(), field);
    return mean(Samples(all.begin(), all.begin() + 16 * 16));
  };
  while (gather(simulation.grid(), simulation.state().liquid_fraction)[16 * 16] > 0)
    simulation.step(600);
  const double sealed = under_neck(simulation.state().liquid_fraction);
  ASSERT_GT(sealed, 0.2);
  EXPECT_LT(under_neck(*simulation.porosity()), 1e-3);
  run_to_end(simulation);
  ASSERT_EQ(under_neck(simulation.state().liquid_fraction), 0);
  EXPECT_NEAR(under_neck(*simulation.porosity()) / (shrinkage * sealed), 1, 0.02);
  expect_closed_budgets(simulation);
}

TEST(Voids, AreTheSameOnAnyRanks) {
  const Settings steel =
      closed_box("x_max: {thermal: {type: convection, h: 2000, ambient: 25}}") +
      Settings{
          "alloy={preset: low_alloy_steel, density: {solid: 7600, liquid: 7340}}",
          "initial.temperature=1520", "time={end: 40, step: 0.25}",
          "regions=[{material: copper, shape: {sphere: {center: [0.02, 0.03], radius: 0.012}}}]",
          tight_solvers()};
  Simulation alone(PETSC_COMM_SELF, al_cu(steel));
  Simulation together(PETSC_COMM_WORLD, al_cu(steel));
  run_to_end(alone);
  run_to_end(together);
  EXPECT_GT(largest_magnitude(porosity_of(alone)), 0.1);
  EXPECT_LT(largest_difference(porosity_of(alone), porosity_of(together)), 1e-6);
  expect_closed_budgets(together);
}

TEST(Shrinkage, IcePushesItsWaterOut) {
  const Settings ice = {"alloy={preset: water, density: {solid: 916.8, liquid: 999.84}}",
                        "initial.temperature=0", "domain.cells=[1, 400]",
                        "boundaries.y_min.thermal={type: temperature, value: -20}",
                        "time.end=3000"};
  Simulation simulation(PETSC_COMM_WORLD, al_cu(ice));
  run_to_end(simulation);
  const double stefan = 2116 * 20 / 335000.0;
  const double root = bisect(
      [&](double l) { return l * std::exp(l * l) * std::erf(l) * std::sqrt(pi) - stefan; }, 0, 1);
  const double solid = simulation.diagnostics().solid_fraction;
  EXPECT_NEAR(0.1 * solid / (2 * root * std::sqrt(2.26 / 916.8 / 2116 * 3000)), 1, 0.01);
  EXPECT_NEAR((1 - simulation.diagnostics().mean_mass) / (solid * (1 - 916.8 / 999.84)), 1, 0.01);
  expect_closed_budgets(simulation);
  expect_error([&] { al_cu(ice + Settings{"boundaries.y_max={}"}); }, "a closed box has no room");
}

// With A = T_in + L/c and the mass flux m, the solid has T = A - (A - T_0) exp(-m c y / k).
TEST(Pulling, APureMetalHasItsExactSteadyFront) {
  for (const double solid : {2460, 2750}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        al_cu({"alloy.concentration=0", fmt::format("alloy.density.solid={}", solid), "pull=1 mm/s",
               "boundaries.y_max.inflow_temperature=700",
               "boundaries.y_min.thermal={type: temperature, value: 100}"}));
    run_to_end(simulation);
    const double front = 100 / (solid * 1e-3 * 1000) * std::log((1090 - 100) / (1090 - 660.4));
    EXPECT_NEAR(0.1 * simulation.diagnostics().solid_fraction / front, 1, 0.01);
    EXPECT_NEAR(
        sump_depth(simulation.regions(), simulation.input().model, simulation.state()).value_or(0),
        0.1 - front, 5e-4);
    EXPECT_LT(simulation.clock().steps, 200);
    EXPECT_LT(largest_magnitude(porosity_of(simulation)), 1e-5);
    expect_closed_budgets(simulation);
  }
}

TEST(Pulling, SteadyFreezingGivesTheNominalCompositionAndScheilsEutectic) {
  Simulation simulation(PETSC_COMM_WORLD,
                        al_cu({"alloy.microsegregation=scheil", "pull=1 mm/s",
                               "boundaries.y_min.thermal={type: temperature, value: 100}"}));
  run_to_end(simulation);
  EXPECT_NEAR(gather(simulation.grid(), simulation.state().concentration)[0], 4.5, 1e-3);
  // The liquid that enters the mush is Scheil's whole, whatever the densities.
  EXPECT_NEAR(gather(simulation.grid(), simulation.record().eutectic_fraction)[0] /
                  std::pow(4.5 / 33.2, 1 / 0.83),
              1, 0.03);
  const Samples frozen = gather(simulation.grid(), simulation.record().solidification_time);
  EXPECT_NEAR(frozen[40] - frozen[0], 10, 0.1);
  expect_closed_budgets(simulation);
}

TEST(Pulling, MeltThatFreezesAtTheInletKeepsItsComposition) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      al_cu({"domain={size: [0.01, 0.01], cells: [10, 4]}", "alloy.density=2460", "pull=2 mm/s",
             "boundaries.y_min={}", "boundaries.x_min.thermal={type: temperature, value: 300}"}));
  run_to_end(simulation);
  ASSERT_EQ(gather(simulation.grid(), simulation.state().liquid_fraction)[30], 0);
  for (const double value : gather(simulation.grid(), simulation.state().concentration))
    EXPECT_NEAR(value, 4.5, 1e-3);
}

/// A plate between walls that fall from 680 to 480 C over 20 mm, at 0.5 mm/s: the solute across its
/// solid.
Samples bridgman_profile(bool pulled) {
  std::string patches;
  for (int row = 0; row < 160; ++row) {
    const double height = (row + 0.5) * 0.5e-3;
    const std::string value =
        pulled ? fmt::format("{}", std::clamp(480 + 1e4 * (height - 0.03), 480.0, 680.0))
               : fmt::format("[[{}, 680], [{}, 480]]", height / 0.5e-3, (height + 0.02) / 0.5e-3);
    patches += fmt::format("{{from: {}, to: {}, thermal: {{type: temperature, value: {}}}}},",
                           row * 0.5e-3, (row + 1) * 0.5e-3, value);
  }
  Simulation simulation(
      PETSC_COMM_WORLD,
      al_cu({"domain={size: [0.008, 0.08], cells: [8, 320]}", "alloy.microsegregation=scheil",
             "initial.temperature=680",
             "boundaries={y_max: {flow: open}, x_min: {flow: symmetry}, x_max: {patches: [" +
                 patches + "]}}",
             pulled ? "pull=0.5 mm/s" : "time.end=135"}));
  run_to_end(simulation);
  const Samples all = gather(simulation.grid(), simulation.state().concentration);
  return {all.begin() + 8 * (pulled ? 0 : 160), all.begin() + 8 * (pulled ? 1 : 161)};
}

TEST(Pulling, APulledFrameAgreesWithAMovingTemperatureProfile) {
  const Samples moving = bridgman_profile(false);
  ASSERT_GT(moving.back() - moving.front(), 0.1);
  EXPECT_LT(field_error(bridgman_profile(true), moving, 4.5), 0.1);
}

TEST(Pulling, IsTheSameOnAnyRanksBesideAMould) {
  const Settings billet = {
      "domain={geometry: axisymmetric, size: [0.03, 0.1], cells: [12, 40]}",
      "gravity=9.81",
      "pull=1.5 mm/s",
      "time={end: 60, step: 0.5}",
      "alloy.microsegregation=scheil",
      "alloy.dendrite_arm_spacing={coefficient: 100 um}",
      "boundaries.x_max.thermal={type: convection, h: 3000, ambient: 25}",
      "regions=[{material: graphite, shape: {box: {from: [0.02, 0], to: [0.03, 0.1]}}}]",
      tight_solvers()};
  Simulation alone(PETSC_COMM_SELF, al_cu(billet));
  Simulation together(PETSC_COMM_WORLD, al_cu(billet));
  run_to_end(alone);
  run_to_end(together);
  EXPECT_GT(alone.segregation_index(), 0.01);
  EXPECT_LT(largest_difference(gather(alone.grid(), alone.state().concentration),
                               gather(together.grid(), together.state().concentration)),
            1e-6);
  expect_closed_budgets(together);
}

TEST(Shrinkage, WhatCannotBeFedOrPulledIsRefused) {
  expect_error([] { al_cu({"pull=1 mm/s", "boundaries.y_max={}"}); }, "melt must replace");
  expect_error([] { al_cu({"pull=1 mm/s", "time.end=solidified"}); }, "never freezes through");
  expect_error([] { al_cu({"numerics.scheme=published"}); }, "use large_step");
  expect_error([] { al_cu({"boundaries.y_max.inflow_temperature=600"}); }, "only melt can enter");
  expect_error(
      [] {
        Simulation(
            PETSC_COMM_WORLD,
            al_cu({"pull=1 mm/s",
                   "regions=[{material: copper, shape: {box: {from: [0, 0], to: [1, 0.01]}}}]"}));
      },
      "straight way down");
}

}  // namespace
}  // namespace ingot::test
