// The order in time, from runs whose steps halve.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

struct Ending {
  Samples temperature, concentration, velocity;
};

Ending ending_of(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  run_to_end(simulation);
  const State& state = simulation.state();
  return {gather(simulation.grid(), state.temperature),
          gather(simulation.grid(), state.concentration),
          gather(simulation.grid(), state.velocity[1])};
}

/// The least order of the fields that move.
double observed_order(const std::function<Case(const std::string&)>& with_step, double longest) {
  std::vector<Ending> runs;
  for (const double step : {longest, longest / 2, longest / 4}) {
    runs.push_back(ending_of(with_step(fmt::format("time.step={}", step))));
  }
  Samples orders;
  for (const auto field : {&Ending::temperature, &Ending::concentration, &Ending::velocity}) {
    const double coarse = largest_difference(runs[0].*field, runs[1].*field);
    if (coarse > 0)
      orders.push_back(std::log2(coarse / largest_difference(runs[1].*field, runs[2].*field)));
  }
  return *std::min_element(orders.begin(), orders.end());
}

/// Mush that stays between its liquidus and the eutectic, and so has no kinks.
Case freezing_mush(const Settings& settings) {
  return small_cavity(Settings{"initial.temperature=218.5", "alloy.dendrite_arm_spacing=0.3 mm",
                               "boundaries.x_max.thermal.h=100", "time.end=20"} +
                      settings);
}

TEST(TimeOrder, FreezingWithFlowIsOfSecondOrder) {
  for (const char* variant :
       {"solver.preset=fast", "solver.preset=gamg", "numerics.convection=upwind",
        "numerics.momentum=minimal", "alloy.conductivity={solid: 60, liquid: 30}",
        "boundaries.x_max.thermal.h=[[0, 0], [20, 200]]",
        "boundaries.x_max.thermal={type: radiation, emissivity: 1, ambient: 25, h: 80}"}) {
    EXPECT_GT(observed_order(
                  [&](const std::string& step) {
                    return freezing_mush({variant, step});
                  },
                  0.05),
              1.8)
        << variant;
  }
}

const Settings fed_from_above = {"alloy.density={liquid: 7000, solid: 7700}",
                                 "boundaries.y_max={flow: open}"};

// Without gravity, steps of 0.05 s leave errors under 1e-6 K. What the flux limiter switches is of
// that size, and of first order.
TEST(TimeOrder, ShrinkageIsOfSecondOrder) {
  for (const auto& run : {std::pair("gravity=9.81", 0.05), {"gravity=0", 2}}) {
    const auto mush = [&](const std::string& step) {
      return freezing_mush(fed_from_above + Settings{run.first, step});
    };
    EXPECT_GT(observed_order(mush, run.second), 1.8) << run.first;
  }
}

// The limiter of the other convection scheme switches with the step, in so smooth a field.
TEST(TimeOrder, SoIsTheHeatOfAPulledCasting) {
  const auto temperature = [](const char* step) {
    return ending_of(freezing_mush(fed_from_above + Settings{"gravity=0", "pull=1 mm/s", step,
                                                             tight_solvers(),
                                                             "numerics.convection=upwind"}))
        .temperature;
  };
  const Samples middle = temperature("time.step=0.1");
  EXPECT_GT(std::log2(largest_difference(temperature("time.step=0.2"), middle) /
                      largest_difference(middle, temperature("time.step=0.05"))),
            1.8);
}

TEST(TimeOrder, AConvectingMeltIsOfSecondOrder) {
  const auto melt = [](const std::string& step) {
    return unit_melt(1e4, 0.71, {"time.end=0.05", step});
  };
  EXPECT_GT(observed_order(melt, 2.5e-4), 1.8);
}

TEST(TimeOrder, ThePublishedSchemeIsOfFirstOrder) {
  const auto published = [](const std::string& step) {
    return freezing_mush({"numerics.scheme=published", step});
  };
  EXPECT_NEAR(observed_order(published, 0.01), 1, 0.15);
}

TEST(TimeOrder, TheErrorFollowsTheTolerance) {
  const auto segregation = [](const char* step) {
    return ending_of(freezing_mush({step})).concentration;
  };
  const Samples exact = segregation("time.step=0.005");
  const double usual = field_error(segregation("time.tolerance=0.02"), exact, 10);
  EXPECT_LT(usual, 0.02);
  EXPECT_NEAR(usual / field_error(segregation("time.tolerance=0.002"), exact, 10), 10, 5);
}

// Long steps of second order would swing past the temperature of the wall.
TEST(TimeOrder, AQuenchStaysWithinItsBounds) {
  for (const char* step : {"time.step=auto", "time.step=0.5", "time.step=2", "time.step=20"}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          slab(0.01, 10, "{type: temperature, value: 250}",
                               {"initial.temperature=400", "time.end=100", step}));
    while (!simulation.finished()) {
      simulation.step(1e300);
      ASSERT_GE(simulation.diagnostics().temperature_min, 250 - 1e-4) << step;
    }
  }
}

}  // namespace
}  // namespace ingot::test
