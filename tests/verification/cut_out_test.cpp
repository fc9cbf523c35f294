// A casting that is cut out of a larger box is the plain box, flow included.
#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// A field's values in the metal, x fastest.
Samples in_metal(const Simulation& simulation, const Field& field) {
  Field masked = field;
  for_each_cell(simulation.grid().layout().rows(), [&](Index n, const Triple& /*cell*/) {
    if (!simulation.regions().is_metal(n)) masked[n] = NAN;
  });
  Samples values = gather(simulation.grid(), masked);
  std::erase_if(values, [](double value) { return std::isnan(value); });
  return values;
}

void expect_same_casting(const Settings& plain, const Settings& larger, const Settings& both) {
  const Settings common =
      Settings{"time={end: 30, step: 0.5}", "initial.temperature=222", tight_solvers()} + both;
  SCOPED_TRACE(both.empty() ? "" : both.back());
  Simulation one(PETSC_COMM_WORLD, small_cavity(plain + common));
  Simulation other(PETSC_COMM_WORLD, small_cavity(larger + common));
  run_to_end(one);
  run_to_end(other);
  ASSERT_GT(one.diagnostics().top_speed, 1e-5);
  const auto gap = [&](const auto& field) {
    return largest_difference(in_metal(one, field(one.state())),
                              in_metal(other, field(other.state())));
  };
  EXPECT_LT(gap([](const State& state) { return state.temperature; }), 1e-6);
  EXPECT_LT(gap([](const State& state) { return state.concentration; }), 1e-6);
  EXPECT_LT(gap([](const State& state) { return state.velocity[1]; }),
            1e-6 * one.diagnostics().top_speed);
  EXPECT_NEAR(other.diagnostics().solid_fraction, one.diagnostics().solid_fraction, 1e-8);
  EXPECT_NEAR(other.wall_flows()[surface_of_region(2)] / one.wall_flows()[1], 1, 1e-7);
  EXPECT_LT(other.energy_error() + other.solute_error(), 1e-12);
  for (const SolverCounts& counts : other.counts()) EXPECT_EQ(counts.fallbacks, 0);
}

Settings cut_from(const std::string& domain, const std::string& chill, const std::string& casting) {
  return {"domain=" + domain, "boundaries={}",
          "regions=[{thermal: adiabatic}, {thermal: {type: convection, h: 400, ambient: 25}, "
          "shape: {box: " +
              chill + "}}, {material: alloy, shape: {box: " + casting + "}}]"};
}

TEST(CutOut, EqualsThePlainBoxWithEveryOption) {
  const Settings plain = {"domain={size: [0.05, 0.06], cells: [10, 12]}", "boundaries.x_min={}"};
  const Settings larger =
      cut_from("{origin: [-0.015, -0.01], size: [0.085, 0.15], cells: [17, 30]}",
               "{from: [0.05, -1], to: [0.07, 0.14]}", "{from: [0, 0], to: [0.05, 0.06]}");
  for (const Settings& option :
       std::vector<Settings>{{},
                             {"solver.preset=gamg"},
                             {"solver.preset=direct"},
                             {"numerics.convection=second_order"},
                             {"numerics.momentum=minimal"},
                             {"time={end: 30}"},
                             {"time={end: 2, step: 0.02}", "numerics.scheme=published"},
                             {"alloy.microsegregation=scheil", "alloy.liquid_diffusivity=1e-7"},
                             {"alloy.viscosity={temperature: [[200, 3e-3], [222, 1e-3]]}",
                              "alloy.specific_heat={temperature: [[0, 200], [300, 300]]}"}}) {
    expect_same_casting(plain, larger, option);
  }
}

TEST(CutOut, EqualsThePlainBoxOnGradedCellsAndAboutAnAxis) {
  const std::string rest = "0.02, 0.03, 0.038, 0.044, 0.048, 0.05";
  expect_same_casting(
      {"domain={size: [0.05, 0.06], cells: [7, 12], grading: [[0, 0.01, " + rest + "], 1]}",
       "boundaries.x_min={}"},
      cut_from(
          "{size: [0.07, 0.07], cells: [9, 14], grading: [[0, 0.01, " + rest + ", 0.06, 0.07], 1]}",
          "{from: [0.05, -1], to: [0.07, 0.07]}", "{from: [0, 0], to: [0.05, 0.06]}"),
      {"domain.geometry=axisymmetric"});
}

TEST(CutOut, EqualsThePlainBoxIn3D) {
  for (const char* option : {"solver.preset=gamg", "numerics.convection=second_order"}) {
    expect_same_casting(
        {"domain={size: [0.03, 0.02, 0.03], cells: [6, 4, 6]}", "boundaries.x_min={}"},
        cut_from("{origin: [-0.005, -0.01, -0.005], size: [0.05, 0.04, 0.08], cells: [10, 8, 16]}",
                 "{from: [0.03, -0.01, -0.01], to: [0.05, 0.03, 0.08]}",
                 "{from: [0, 0, 0], to: [0.03, 0.02, 0.03]}"),
        {option});
  }
}

}  // namespace
}  // namespace ingot::test
