// Body forces, magnetic fields and swirl, against exact solutions and the same flow in 3D.
#include <fmt/format.h>

#include "io/sampler.hpp"
#include "support/fixtures.hpp"
#include "time/regions.hpp"

namespace ingot::test {
namespace {

/// A melt of unit density and viscosity, with no buoyancy.
Case stirred(const Settings& settings) {
  return unit_melt(0, 1, Settings{"gravity=0", "boundaries={}"} + settings);
}

/// A velocity component at the cells' centres.
Samples speeds_of(const Simulation& simulation, int axis) {
  const Layout& layout = simulation.grid().layout();
  Field speeds(layout);
  for_each_cell(layout.rows(), [&](Index n, const Triple& /*cell*/) {
    speeds[n] = centred_velocity(layout, simulation.state(), axis, n);
  });
  return gather(simulation.grid(), speeds);
}

/// Over the largest exact speed.
double speed_error(const Settings& settings, int axis,
                   const std::function<double(const Point&)>& exact) {
  Simulation simulation(PETSC_COMM_WORLD, stirred(settings));
  run_to_end(simulation);
  const Samples expected = gather(simulation.grid(), sampled(simulation.grid(), exact));
  return largest_difference(speeds_of(simulation, axis), expected) / largest_magnitude(expected);
}

const char* const endless = "boundaries={y_min: {flow: periodic}, y_max: {flow: periodic}}";
const char* const long_cylinder = "domain={geometry: axisymmetric, size: [1, 1], cells: [32, 3]}";

/// With sigma omega B^2 = 2 pi, and far faster than the melt.
std::string magnet(const std::string& kind, const std::string& more = "") {
  return fmt::format(
      "sources=[{{{}_field: {{flux_density: 10 mT, frequency: 1e4, conductivity: 1, {}}}}}]", kind,
      more);
}

TEST(Stirring, AUniformForceDrivesPoiseuillesFlow) {
  EXPECT_LT(speed_error({endless, "domain.cells=[20, 3]", "sources=[{force: [0, 8 N/m3]}]"}, 1,
                        [](const Point& p) { return 4 * p[0] * (1 - p[0]); }),
            0.003);
}

TEST(Stirring, AForceThatIsAGradientMovesNothing) {
  const std::string gradient = "sources=[{force: ['3*cos(3*x)*exp(y)', 'sin(3*x)*exp(y)']}]";
  for (const char* more :
       {"domain.grading=[{min: 3}, 1]", "domain.geometry=axisymmetric", "alloy.viscosity=1e-4",
        "regions=[{thermal: adiabatic, shape: {sphere: {center: [1, 1], radius: 0.6}}}]"}) {
    Simulation simulation(PETSC_COMM_WORLD, stirred({gradient, "time.end=1", more}));
    while (!simulation.finished()) {
      simulation.step(1);
      ASSERT_LT(simulation.diagnostics().top_speed, 1e-6) << more;  // unopposed, it would reach 8
    }
    EXPECT_LT(simulation.clock().steps, 200) << more;
  }
}

TEST(Stirring, AnAlternatingForceLeavesNoDrift) {
  Simulation simulation(PETSC_COMM_WORLD,
                        stirred({("boundaries={y_min: {flow: periodic}, y_max: {flow: periodic}, "
                                  "x_min: {flow: free_slip}, x_max: {flow: free_slip}}"),
                                 "domain.cells=[3, 3]", "sources=[{force: [0, 'pi*sin(pi*t)']}]",
                                 "time.end=20", tight_solvers()}));
  run_to_end(simulation);
  EXPECT_LT(simulation.diagnostics().top_speed, 1e-3);  // it swings between 0 and 2
}

TEST(Stirring, ASpinUpKeepsItsPaceWithAutomaticSteps) {
  std::vector<double> speeds;
  for (const char* step : {"time.step=auto", "time.step=0.005"}) {
    Simulation simulation(PETSC_COMM_WORLD, stirred({"alloy.viscosity=2e-3",
                                                     "sources=[{force: ['0.5 - y', 'x - 0.5']}]",
                                                     "time.end=15", step}));
    run_to_end(simulation);
    speeds.push_back(simulation.diagnostics().rms_speed);
  }
  EXPECT_NEAR(speeds[0] / speeds[1], 1, 0.03);
}

TEST(Stirring, TheLengthOfAPeriodDoesNotSetTheSteps) {
  const auto steps_with = [](const char* domain) {
    Simulation simulation(PETSC_COMM_WORLD,
                          stirred({endless, domain, "alloy.viscosity=0.02",
                                   "sources=[{force: [0, 0.1 N/m3]}]", "time.end=10"}));
    run_to_end(simulation);
    return static_cast<double>(simulation.clock().steps);
  };
  EXPECT_NEAR(steps_with("domain={size: [1, 0.05], cells: [20, 3]}") /
                  steps_with("domain={size: [1, 1], cells: [20, 3]}"),
              1, 0.2);
}

TEST(Stirring, ALongCylinderTurnsInARotatingField) {
  const auto exact = [](const Point& p) { return 2 * pi * p[0] * (1 - p[0] * p[0]) / 16; };
  EXPECT_LT(speed_error({endless, long_cylinder, magnet("rotating")}, 2, exact), 0.005);
  EXPECT_LT(speed_error({"boundaries={y_min: {flow: symmetry}, y_max: {flow: symmetry}}",
                         long_cylinder, magnet("rotating", "direction: clockwise")},
                        2, [&](const Point& p) { return -exact(p); }),
            0.005);
}

TEST(Stirring, AMeltCannotOutrunTheField) {
  EXPECT_LT(speed_error(
                {"boundaries={y_min: {flow: symmetry}, y_max: {flow: symmetry}, x_max: {flow: "
                 "free_slip}}",
                 long_cylinder,
                 "sources=[{rotating_field: {flux_density: 1, frequency: 0.1, conductivity: 10}}]"},
                2, [](const Point& p) { return 0.2 * pi * p[0]; }),
            1e-3);
}

// After one short step the speed is the force times that step. The values are those of Galindo and
// Beckstein's series, for a height of one diameter.
TEST(Stirring, AFiniteCylinderFeelsTheForceOfTheSeries) {
  const Settings start = {"time={end: 1e-6, step: 1e-6}", magnet("rotating"), tight_solvers()};
  Simulation round(
      PETSC_COMM_WORLD,
      stirred(start + Settings{"domain={geometry: axisymmetric, size: [1, 2], cells: [40, 80]}"}));
  run_to_end(round);
  const Samples swirl = speeds_of(round, 2);
  const auto share_at = [&](int i, int j) {
    return (swirl[40 * j + i] + swirl[40 * (j - 1) + i]) / (2e-6 * pi);
  };
  EXPECT_NEAR((share_at(19, 40) + share_at(20, 40)) / 2, 0.3170, 5e-4);
  EXPECT_NEAR((share_at(19, 60) + share_at(20, 60)) / 2, 0.2393, 5e-4);
  EXPECT_NEAR(2.5 * share_at(38, 40) - 1.5 * share_at(37, 40), 0.7403, 2e-3);
}

// With F = sigma omega B^2 k r^2 / 8, for k = 0.1.
TEST(Stirring, ALongTravellingWaveDrivesAPipeFlow) {
  const auto exact = [](const Point& p) { return 0.2 * pi * (1 - std::pow(p[0], 4)) / 128; };
  EXPECT_LT(
      speed_error({endless, long_cylinder, magnet("travelling", "wavelength: 62.83185")}, 1, exact),
      0.01);
  EXPECT_LT(speed_error({endless, long_cylinder,
                         magnet("travelling", "wavelength: 62.83185, direction: down")},
                        1, [&](const Point& p) { return -exact(p); }),
            0.01);
}

/// Radial, axial and circling speeds on a plane through the axis of a stirred cylinder.
std::array<Samples, 3> stirred_cylinder(int dim, const std::string& source) {
  const Settings flat = {"domain={geometry: axisymmetric, size: [1, 2], cells: [32, 64]}"};
  const Settings whole = {"domain={origin: [2, -1.1, 0], size: [2.2, 2.2, 2], cells: [66, 66, 48]}",
                          "regions=[{thermal: adiabatic}, {material: alloy, shape: {cylinder: "
                          "{from: [3.1, 0, 0], to: [3.1, 0, 2], radius: 1}}}]"};
  Simulation simulation(PETSC_COMM_WORLD, stirred(Settings{source, "alloy.viscosity=0.05",
                                                           "time={end: 3, step: 0.1}"} +
                                                  (dim == 2 ? flat : whole)));
  run_to_end(simulation);
  std::vector<Point> points;
  for (int j = 1; j < 10; ++j) {
    for (int i = 1; i < 5; ++i)
      points.push_back(dim == 2 ? Point{0.2 * i, 0.2 * j, 0} : Point{3.1 + 0.2 * i, 0, 0.2 * j});
  }
  const Sampler sampler(simulation.regions(), points);
  std::array<Samples, 3> found;
  for (int part = 0; part < 3; ++part) {
    const int axis = dim == 2 ? part : std::array{0, 2, 1}[part];
    found[part] = sampler.sample({{"speed", "m/s", [&](Index n, int /*component*/) {
                                     return centred_velocity(simulation.grid().layout(),
                                                             simulation.state(), axis, n);
                                   }}});
  }
  return found;
}

TEST(StirringIn3D, AgreesWithTheAxisymmetricFlow) {
  for (const std::string& source : {magnet("rotating"), magnet("travelling", "wavelength: 3")}) {
    const auto flat = stirred_cylinder(2, source);
    const auto whole = stirred_cylinder(3, source);
    EXPECT_GT(largest_magnitude(flat[1]), 0.02);
    for (int part = 0; part < 3; ++part) {
      const double scale = std::max(largest_magnitude(flat[part]), largest_magnitude(flat[1]));
      EXPECT_LT(largest_difference(flat[part], whole[part]), 0.05 * scale) << source << part;
    }
  }
}

// A torque on the lower half stirs up a flow in the section, which carries it everywhere.
TEST(Stirring, AngularMomentumIsTheIntegralOfTheTorque) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      stirred({"domain={geometry: axisymmetric, size: [1, 1], cells: [20, 20]}",
               "alloy.viscosity=1e-3",
               ("boundaries={x_max: {flow: free_slip}, y_min: {flow: free_slip}, y_max: {flow: "
                "free_slip}}"),
               "sources=[{force: [0, 0, 'y < 0.5 ? x : 0']}]", "time.end=5", tight_solvers()}));
  run_to_end(simulation);
  const Samples swirl = speeds_of(simulation, 2);
  double momentum = 0;
  for (std::size_t n = 0; n < swirl.size(); ++n) {
    const double inner = static_cast<double>(n % 20) / 20;
    momentum +=
        swirl[n] / (inner + 0.025) * pi / 2 * (std::pow(inner + 0.05, 4) - std::pow(inner, 4)) / 20;
  }
  EXPECT_GT(largest_magnitude(speeds_of(simulation, 1)), 0.1);
  EXPECT_NEAR(momentum / (5 * pi / 4), 1, 1e-9);
}

TEST(Stirring, AThinSkinIsWarnedOf) {
  const auto warnings = [](double frequency) {
    const Simulation simulation(
        PETSC_COMM_WORLD,
        stirred({long_cylinder, fmt::format("sources=[{{rotating_field: {{flux_density: 0, "
                                            "frequency: {}, conductivity: 1e6}}}}]",
                                            frequency)}));
    return region_warnings(simulation.regions(), simulation.input());
  };
  EXPECT_TRUE(warnings(0.2).empty());
  ASSERT_EQ(warnings(1).size(), 1);
  EXPECT_NE(warnings(1)[0].find("the skin depth, 0.503 m"), std::string::npos);
}

}  // namespace
}  // namespace ingot::test
