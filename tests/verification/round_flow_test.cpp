// Axisymmetric flow, and properties that vary in a flow, against exact profiles and published
// tables.
#include <fmt/format.h>

#include "io/sampler.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

// The values are those of Hajabdollahi, Premnath and Welch, arXiv:1806.10241.
TEST(RoundFlow, AHeatedAnnulusHasThePublishedNusseltNumber) {
  for (const auto& [rayleigh, nusselt] :
       {std::pair(0.0, 1 / std::log(2)), {1e3, 1.688}, {1e4, 3.211}, {1e5, 5.781}}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          unit_melt(rayleigh, 0.7,
                                    {"domain={geometry: axisymmetric, origin: [1, 0], size: [1, "
                                     "2], cells: [40, 64], grading: [{both: 4}, {both: 4}]}",
                                     "numerics.convection=second_order"}));
    run_to_end(simulation);
    EXPECT_NEAR(simulation.wall_flows()[0] / (4 * pi) / nusselt, 1, 0.01) << rayleigh;
    EXPECT_NEAR(simulation.wall_flows()[1] / simulation.wall_flows()[0], -1, 1e-3);
  }
}

TEST(RoundFlow, ACylinderHeatedFromBelowHasThePublishedTopSpeed) {
  Simulation simulation(PETSC_COMM_WORLD,
                        unit_melt(5000, 0.7,
                                  {"domain={geometry: axisymmetric, size: [1, 1], cells: [48, 48]}",
                                   "numerics.convection=second_order",
                                   "initial.temperature=1 - y + 0.1*cos(pi*x)*sin(pi*y)",
                                   "boundaries={y_min: {thermal: {type: temperature, value: 1}}, "
                                   "y_max: {thermal: {type: temperature, value: 0}}}"}));
  run_to_end(simulation);
  EXPECT_NEAR(simulation.diagnostics().top_speed / std::sqrt(5000 * 0.7) / 0.353, 1, 0.01);
}

/// Temperature and concentration on a plane through the axis of a round ingot after 60 s. Its
/// mush is too fine for channels, which have no symmetry about the axis.
std::array<Samples, 2> round_ingot(int dim, int cells) {
  const std::string air = "{type: convection, h: 400, ambient: 25}";
  const Settings flat = {
      fmt::format("domain={{geometry: axisymmetric, size: [0.02, 0.03], cells: [{}, 12]}}", cells)};
  const Settings quarter = {
      fmt::format("domain={{size: [0.022, 0.022, 0.03], cells: [{0}, {0}, 12]}}", cells * 11 / 10),
      "boundaries={x_min: {flow: symmetry}, y_min: {flow: symmetry}}",
      "regions=[{thermal: " + air +
          "}, {material: alloy, shape: {cylinder: {from: [0, 0, 0], to: [0, 0, 0.03], radius: "
          "0.02}}}]"};
  Simulation simulation(PETSC_COMM_WORLD,
                        small_cavity(Settings{"time.end=60", "alloy.dendrite_arm_spacing=3e-5"} +
                                     (dim == 2 ? flat : quarter)));
  run_to_end(simulation);
  std::vector<Point> points;
  for (int j = 0; j < 12; ++j) {
    for (int i = 0; i < 10; ++i) {
      const double r = 0.002 * (i + 0.5);
      const double height = 0.0025 * (j + 0.5);
      points.push_back(dim == 2 ? Point{r, height, 0}
                                : Point{r * std::cos(0.5), r * std::sin(0.5), height});
    }
  }
  const Sampler sampler(simulation.regions(), points);
  return {sampler.sample({stored_quantity("", "", simulation.state().temperature)}),
          sampler.sample({stored_quantity("", "", simulation.state().concentration)})};
}

TEST(RoundFlow, ARoundIngotIn3DApproachesTheAxisymmetricOne) {
  std::vector<double> errors;
  for (const int cells : {10, 40}) {
    const auto [temperature, concentration] = round_ingot(2, cells);
    const auto found = round_ingot(3, cells);
    EXPECT_LT(field_error(found[0], temperature, 219.14), 0.2 / cells);
    errors.push_back(field_error(found[1], concentration, 10));
  }
  EXPECT_LT(errors[1], errors[0] / 2);
  EXPECT_LT(errors[1], 0.05);
}

// Between walls at T = 1 and 0, (nu v')' = -(T - 1/2) with nu = 1 + 9 T.
double slot_error(int cells) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      unit_melt(
          1, 1,
          {fmt::format("domain={{size: [1, 1], cells: [{}, 2]}}", cells),
           "alloy.viscosity={temperature: [[0, 1], [1, 10]]}", "boundaries.y_min.flow=periodic",
           "boundaries.y_max.flow=periodic", "time={end: 20, step: 0.1}", tight_solvers()}));
  run_to_end(simulation);
  const auto integral = [](double constant, double end) {
    double sum = 0;
    for (int n = 0; n < 20000; ++n) {
      const double x = end * (n + 0.5) / 20000;
      sum += (constant - x / 2 + x * x / 2) / (10 - 9 * x) * end / 20000;
    }
    return sum;
  };
  const double constant = bisect([&](double c) { return integral(c, 1); }, 0, 1);
  const Samples exact =
      gather(simulation.grid(),
             sampled(simulation.grid(), [&](const Point& p) { return integral(constant, p[0]); }));
  return largest_difference(gather(simulation.grid(), simulation.state().velocity[1]), exact) /
         largest_magnitude(exact);
}

TEST(VaryingMelt, ASlotHasItsExactProfileToSecondOrder) {
  EXPECT_LT(slot_error(128), 2e-3);
  EXPECT_NEAR(std::log2(slot_error(128) / slot_error(256)), 2, 0.15);
}

// The viscosity falls a thousandfold from top to bottom. If the pressure overshot where it changes,
// the steps would shrink to nanoseconds.
TEST(VaryingMelt, ASteepViscosityLeavesTheStepsLong) {
  std::string table;
  for (int n = 0; n <= 100; ++n)
    table += fmt::format("[{}, {}],", n / 100.0, 1e6 * std::pow(1000, -n / 100.0));
  Simulation simulation(
      PETSC_COMM_WORLD,
      unit_melt(1e4, 1e6,
                {"domain={size: [1, 1], cells: [32, 32], grading: [{both: 4}, {both: 4}]}",
                 "time.end=0.02", "alloy.viscosity={temperature: [" + table + "]}",
                 "initial.temperature=1 - y + 0.1*cos(pi*x)*sin(pi*y)",
                 "boundaries={x_min: {flow: symmetry}, x_max: {flow: symmetry}}",
                 "boundaries.y_min={flow: free_slip, thermal: {type: temperature, value: 1}}",
                 "boundaries.y_max={flow: free_slip, thermal: {type: temperature, value: 0}}"}));
  while (!simulation.finished() && simulation.clock().steps < 2000) simulation.step(1);
  EXPECT_TRUE(simulation.finished());
  EXPECT_GT(simulation.wall_flows()[2], 5);
}

// Between the walls' temperatures, c and k are both three times their values at the liquidus. The
// flow is then that of the constant melt, and carries three times the heat.
TEST(VaryingMelt, TheFlowCarriesEnthalpyAndNotTemperature) {
  const auto nusselt = [](double mean, const Settings& settings) {
    Simulation simulation(PETSC_COMM_WORLD,
                          unit_melt(1e4, 0.71, Settings{"domain.cells=[32, 32]"} + settings));
    run_to_end(simulation);
    EXPECT_LT(simulation.energy_error(), 1e-12);
    return simulation.wall_flows()[0] / mean;
  };
  const std::string table = "{temperature: [[-10, 1], [-1, 3], [0, 3], [1, 3]]}";
  EXPECT_NEAR(
      nusselt(3, {"alloy.specific_heat=" + table, "alloy.conductivity=" + table}) / nusselt(1, {}),
      1, 1e-3);
}

}  // namespace
}  // namespace ingot::test
