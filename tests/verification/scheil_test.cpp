// Without flow, a solid that traps solute follows its closed form whatever the steps and the cells.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

const Settings straight_diagram = {
    "alloy.phase_diagram={liquidus: [[0, 232], [20, 206.28], [38.1, 183.0034]], solidus: [[0, "
    "232], [2.49936, 183.0034]]}"};
const Settings named_solute = {
    "alloy.solutes.Pb={concentration: 10, partition_coefficient: 0.0656, liquidus_slope: -1.286}",
    "alloy.eutectic_temperature=183.0034"};

/// Of Sn-10Pb at which its liquid reaches `liquid`, with solid mixing b.
double fraction_with(double liquid, double mixing) {
  const double mixed = mixing * 0.0656;
  return (std::pow(10 / liquid, (1 - mixed) / (1 - 0.0656)) - mixed) / (1 - mixed);
}

TEST(Scheil, EveryClosureIsExactInAFewSteps) {
  for (const Settings& alloy : {Settings{}, named_solute, straight_diagram}) {
    for (const auto& [law, mixing] : {std::pair("scheil", 0.0), {"{back_diffusion: 0.5}", 0.5}}) {
      for (const double step : {5, 120, 1000}) {
        SCOPED_TRACE(fmt::format("{} {} {}", alloy.empty() ? "" : alloy[0], law, step));
        Simulation simulation(PETSC_COMM_WORLD,
                              slab(0.01, 1, "{type: flux, value: -1e4}",
                                   alloy + Settings{fmt::format("alloy.microsegregation={}", law),
                                                    fmt::format("time={{step: {}}}", step)}));
        if (step < 1000) {
          run_until(simulation, 240);
          const double liquid = (232 - simulation.diagnostics().temperature_max) / 1.286;
          EXPECT_NEAR(simulation.diagnostics().most_liquid, fraction_with(liquid, mixing), 1e-9);
        }
        run_to_end(simulation);
        EXPECT_NEAR(gather(simulation.grid(), simulation.record().eutectic_fraction)[0],
                    fraction_with(38.1, mixing), 1e-7);
      }
    }
  }
}

TEST(Scheil, ABentDiagramFollowsEachOfItsPieces) {
  // k is 0.1 up to 20 wt%, and from there the solid stays at 2 wt%.
  Simulation simulation(PETSC_COMM_WORLD,
                        slab(0.01, 1, "{type: flux, value: -1e4}",
                             {"alloy.phase_diagram={liquidus: [[0, 232], [20, 206], [38, 183]], "
                              "solidus: [[0, 232], [2, 206], [2, 183]]}",
                              "alloy.microsegregation=scheil", "time={step: 200}"}));
  run_to_end(simulation);
  EXPECT_NEAR(gather(simulation.grid(), simulation.record().eutectic_fraction)[0],
              std::pow(0.5, 1 / 0.9) * 18 / 36, 1e-9);
}

/// A strand without flow, whose mush is a few cells long.
Case thin_strand(int layers, const Settings& settings) {
  return small_cavity(Settings{fmt::format("domain={{size: [0.01, 0.3], cells: [1, {}]}}", layers),
                               "gravity=0", "pull=1 mm/s", "initial.temperature=230",
                               "alloy.microsegregation=scheil", "boundaries.y_max.flow=open",
                               "boundaries.x_max.thermal.h=300"} +
                      settings);
}

TEST(Scheil, APulledStrandHasItsEutecticOnAnyGridAndAtAnyStep) {
  for (const Settings& alloy : {Settings{}, named_solute, straight_diagram}) {
    for (const char* time : {"time={end: steady}", "time={end: 1500, step: 2}"}) {
      for (const int layers : {15, 60}) {
        Simulation simulation(PETSC_COMM_WORLD, thin_strand(layers, alloy + Settings{time}));
        run_to_end(simulation);
        EXPECT_NEAR(gather(simulation.grid(), simulation.record().eutectic_fraction)[0],
                    fraction_with(38.1, 0), 1e-5)
            << time << layers << (alloy.empty() ? "" : alloy[0]);
      }
    }
  }
}

TEST(Scheil, APulledStrandsFreezingTimeIsNotCountedInWholeCells) {
  const auto local_time = [](int layers) {
    Simulation simulation(PETSC_COMM_WORLD, thin_strand(layers, {"time={end: steady}"}));
    run_to_end(simulation);
    return gather(simulation.grid(), simulation.record().solidification_time)[0] -
           gather(simulation.grid(), simulation.record().start_time)[0];
  };
  const double cell_time = 0.3 / 60 / 1e-3;
  const double coarse = local_time(60);
  EXPECT_GT(std::abs(std::remainder(coarse, cell_time)), 0.01);
  EXPECT_NEAR(coarse, local_time(960), cell_time);
}

}  // namespace
}  // namespace ingot::test
