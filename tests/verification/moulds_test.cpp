// Moulds, gaps, curved surfaces and properties over temperature, against exact solutions.
#include <fmt/format.h>

#include "observe/survey.hpp"
#include "support/fixtures.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

/// The largest error of the temperature, outside the regions that are cut out.
double temperature_error(const Simulation& simulation,
                         const std::function<double(const Point&)>& exact) {
  Field error = sampled(simulation.grid(), exact);
  for_each_cell(simulation.grid().layout().rows(), [&](Index n, const Triple& /*cell*/) {
    error[n] = simulation.regions().role(n) == Role::outside
                   ? 0
                   : error[n] - simulation.state().temperature[n];
  });
  return largest_magnitude(gather(simulation.grid(), error));
}

void expect_second_order(const std::function<double(int)>& error, int cells, double most) {
  const double fine = error(2 * cells);
  EXPECT_LT(fine, most);
  EXPECT_NEAR(std::log2(error(cells) / fine), 2, 0.15);
}

// Schwarz (1931): the front is at 2 l sqrt(a t), and the interface keeps one temperature.
TEST(Moulds, AMeltOnADeepMouldHasSchwarzsFront) {
  const double solid = std::sqrt(210.0 * 2550 * 1100);
  const double liquid = std::sqrt(95.0 * 2550 * 1100);
  const double mould = std::sqrt(50.0 * 7500 * 450);
  const double n = std::sqrt(210.0 / 95);
  const double root = bisect(
      [&](double l) {
        return l * std::sqrt(pi) * 397000 / 1100 -
               635 * std::exp(-l * l) / (solid / mould + std::erf(l)) +
               liquid / solid * 40 * std::exp(-l * l * n * n) / std::erfc(l * n);
      },
      0.01, 2);
  ASSERT_NEAR(root, 0.331217, 1e-6);
  const std::string metal =
      "alloy={density: 2550, specific_heat: 1100, conductivity: {solid: 210, liquid: 95}, "
      "latent_heat: 397000, viscosity: 1e-3, thermal_expansion: 0, dendrite_arm_spacing: 1e-4, "
      "melting_point: 660, concentration: 0}";
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity({metal, "domain={origin: [-0.15, 0], size: [0.45, 0.01], cells: [450, 1]}",
                    "gravity=0", "boundaries={}", "initial.temperature=700",
                    "regions=[{material: cast_iron, shape: {box: {from: [-1, 0], to: [0, 1]}}}]",
                    "time.end=60"}));
  for (const double time : {20, 60}) {
    run_until(simulation, time);
    EXPECT_NEAR(0.3 * simulation.diagnostics().solid_fraction /
                    (2 * root * std::sqrt(210.0 / 2550 / 1100 * time)),
                1, 0.01);
  }
  const Samples temperature = gather(simulation.grid(), simulation.state().temperature);
  EXPECT_NEAR((210 * temperature[150] + 50 * temperature[149]) / 260, 557.29, 1);
  EXPECT_LT(simulation.energy_error(), 1e-13);
}

/// Solid metal from 0 to 30 mm, and beyond it a mould of k = 5 to 50 mm, held at 20 C.
Case composite(int cells, const std::string& gap, const Settings& settings) {
  return slab(0.05, cells, "adiabatic",
              Settings{"materials.die={density: 4000, specific_heat: 500, conductivity: 5}",
                       "initial.temperature=150",
                       "regions=[{material: die, shape: {box: {from: [0.03, 0], to: [1, 1]}}}]",
                       "interfaces=[{between: [die, alloy], " + gap + "}]",
                       "boundaries.x_max.thermal={type: temperature, value: 20}", tight_solvers()} +
                  settings);
}

TEST(Moulds, ACompositeWallWithAGapDecaysAsItsSlowestModeToSecondOrder) {
  const double metal = std::sqrt(7000.0 * 260 / 55);  // wavenumbers over the root of the rate
  const double die = std::sqrt(4000.0 * 500 / 5);
  const auto flux = [&](double root) { return 55 * metal * root * std::sin(metal * root * 0.03); };
  const auto amplitude = [&](double root) {
    return flux(root) / (5 * die * root * std::cos(die * root * 0.02));
  };
  const double root = bisect(
      [&](double r) {
        return flux(r) / 800 + amplitude(r) * std::sin(die * r * 0.02) - std::cos(metal * r * 0.03);
      },
      1e-3, 0.1);
  const Settings mode = {fmt::format("initial.temperature=20 + 100*cos({}*x)", metal * root),
                         fmt::format("regions=[{{material: die, temperature: '20 + {}*sin({}*(0.05 "
                                     "- x))', shape: {{box: {{from: [0.03, 0], to: [1, 1]}}}}}}]",
                                     100 * amplitude(root), die * root)};
  expect_second_order(
      [&](int cells) {
        Simulation simulation(PETSC_COMM_WORLD,
                              composite(cells, "h: 800", mode + Settings{"time.step=0.1"}));
        run_until(simulation, 100);
        EXPECT_LT(simulation.energy_error(), 1e-13);
        return temperature_error(simulation, [&](const Point& p) {
          return 20 + 100 * std::exp(-root * root * 100) *
                          (p[0] < 0.03 ? std::cos(metal * root * p[0])
                                       : amplitude(root) * std::sin(die * root * (0.05 - p[0])));
        });
      },
      20, 0.01);
}

TEST(Moulds, AGapPassesWhatItsLawSaysWhereverItFallsInACell) {
  using Law = std::function<double(double, double)>;
  const std::vector<std::pair<const char*, Law>> gaps = {
      {"h: [[0, 5], [10, 800]]", [](double, double) { return 800; }},
      {"h: {liquid_fraction: [[0, 300], [1, 9000]]}", [](double, double) { return 300; }},
      {"h: {temperature: [[0, 0], [200, 1000]]}",
       [](double surface, double) { return 5 * surface; }},
      {"h: 0, emissivity: 0.7", [](double one, double other) {
         return 0.7 * 5.670374419e-8 * (std::pow(one + 273.15, 4) - std::pow(other + 273.15, 4)) /
                (one - other);
       }}};
  for (const auto& gap : gaps) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        composite(7, gap.first, {"boundaries.x_min.thermal={type: temperature, value: 170}"}));
    run_until(simulation, 1e5);
    const double flux = bisect(
        [&](double q) {
          const double one = 170 - q * 0.03 / 55;
          const double other = 20 + q * 0.02 / 5;
          return q - gap.second(one, other) * (one - other);
        },
        0, 3e4);
    EXPECT_NEAR(simulation.wall_flows()[0] / 0.01 / flux, 1, 1e-6) << gap.first;
  }
}

TEST(Moulds, AWallOfVaryingConductivityHasKirchhoffsProfileToSecondOrder) {
  const std::string table = "conductivity: {temperature: [[0, 10], [200, 50]]}";
  const auto potential = [](double t) { return 10 * t + 0.1 * t * t; };
  for (const std::string& setting :
       Settings{"alloy={preset: Sn-10Pb, " + table + "}",
                "regions=[{material: die, shape: {box: {from: [0, 0], to: [0.025, 1]}}}]"}) {
    expect_second_order(
        [&](int cells) {
          Simulation simulation(
              PETSC_COMM_WORLD,
              slab(0.05, cells, "{type: temperature, value: 20}",
                   {"alloy={preset: Sn-10Pb, " + table + "}",
                    "materials.die={preset: steel, " + table + "}", setting,
                    "initial.temperature=100",
                    "boundaries.x_max.thermal={type: temperature, value: 170}", tight_solvers()}));
          run_until(simulation, 1e5);
          return temperature_error(simulation, [&](const Point& p) {
            return bisect(
                [&](double t) {
                  return potential(t) - std::lerp(potential(20), potential(170), p[0] / 0.05);
                },
                0, 200);
          });
        },
        80, 0.01);
  }
}

TEST(Moulds, MetalAndMouldWithTabulatedHeatsSettleWhereTheirEnthalpiesBalance) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      composite(10, "h: 800",
                {"alloy.specific_heat={temperature: [[0, 200], [400, 400]]}",
                 "materials.die.specific_heat={temperature: [[0, 1500], [400, 3500]]}",
                 "initial.temperature=300", "boundaries={}", "time.end=steady"}));
  run_to_end(simulation);
  const auto content = [](double t) { return 0.03 * 7000 * (200 * t + t * t / 4); };
  const auto mould = [](double t) { return 0.02 * 4000 * (1500 * t + 2.5 * t * t); };
  const double exact = bisect(
      [&](double t) {
        return content(t) + mould(t) - content(300) - 0.03 * 7000 * 6.1e4 - mould(25);
      },
      0, 400);
  ASSERT_LT(exact, 183);
  EXPECT_LT(temperature_error(simulation, [&](const Point& /*p*/) { return exact; }), 0.01);
}

TEST(Moulds, ABoilingWallSettlesAtLongSteps) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      slab(0.05, 50,
           "{type: convection, ambient: 20, h: {temperature: [[100, 100], [105, 20000]]}}",
           {"initial.temperature=170", "boundaries.x_max.thermal={type: temperature, value: 170}",
            "time={end: 2e4, step: 500}"}));
  run_to_end(simulation);
  const double surface = bisect(
      [](double t) { return (100 + 3980 * (t - 100)) * (t - 20) - 1100 * (170 - t); }, 100, 105);
  EXPECT_NEAR(simulation.wall_flows()[1] / 0.01 / (1100 * (170 - surface)), 1, 1e-4);
}

/// The heat that a round body of radius 20 mm keeps at a Fourier number of 0.3 and a Biot number of
/// 2, over that of the eigenfunction series.
double kept_over_exact(bool sphere, const std::string& shape, const Settings& settings) {
  const std::string air = "{type: convection, h: 5500, ambient: 25}";
  const std::string cut =
      "regions=[{thermal: " + air + "}, {material: alloy, shape: " + shape + "}]";
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity(Settings{"gravity=0", "initial.temperature=125", "boundaries={}",
                            fmt::format("time.end={}", 0.3 * 4e-4 * 7000 * 260 / 55),
                            shape.empty() ? "boundaries.x_max.thermal=" + air : cut} +
                   settings));
  run_to_end(simulation);
  double exact = 0;
  for (int n = 0; n < 5; ++n) {
    const double z = sphere
                         ? bisect([](double x) { return -1 - x / std::tan(x); }, n * pi + 1e-9,
                                  (n + 1) * pi - 1e-9)
                         : bisect(
                               [](double x) {
                                 return x * std::cyl_bessel_j(1, x) / std::cyl_bessel_j(0, x) - 2;
                               },
                               (n - 0.2) * pi * (n > 0 ? 1 : 0), (n + 0.74) * pi);
    exact += (sphere ? 24 / (z * z + 2) : 16 / (z * z + 4)) / (z * z) * std::exp(-0.3 * z * z);
  }
  EXPECT_LT(simulation.energy_error(), 1e-12);
  const double mean = simulation.diagnostics().mean_enthalpy + simulation.input().alloy.liquidus();
  return (mean - 25) / 100 / exact;
}

TEST(Moulds, ACylinderCoolsAsItsSeriesSays) {
  expect_second_order(
      [](int cells) {
        return std::abs(
            kept_over_exact(
                false, "",
                {fmt::format(
                     "domain={{geometry: axisymmetric, size: [0.02, 0.01], cells: [{}, 1]}}",
                     cells),
                 "time.step=2e-3"}) -
            1);
      },
      10, 1e-3);
  EXPECT_NEAR(kept_over_exact(false, "{sphere: {center: [0.025, 0.025], radius: 0.02}}",
                              {"domain={size: [0.05, 0.05], cells: [80, 80]}"}),
              1, 0.01);
}

TEST(Moulds, ASphereCoolsAsItsSeriesSays) {
  const std::string cube =
      "domain={origin: [-0.025, -0.025, -0.025], size: [0.05, 0.05, 0.05], cells: [40, 40, 40]}";
  const ScratchFile file("sphere.stl", binary_stl(sphere_mesh({}, 20, 60), "solid"));
  EXPECT_NEAR(
      kept_over_exact(true, "{sphere: {center: [0, 0.025], radius: 0.02}}",
                      {"domain={geometry: axisymmetric, size: [0.025, 0.05], cells: [50, 100]}"}),
      1, 0.01);
  EXPECT_NEAR(kept_over_exact(true, "{sphere: {center: [0, 0, 0], radius: 0.02}}",
                              {cube, "solver.preset=fast"}),
              1, 0.02);
  EXPECT_NEAR(kept_over_exact(true, "{stl: " + file.path() + ", scale: mm}", {cube}), 1, 0.02);
}

TEST(Moulds, ASlopingSurfaceTakesAFluxThroughItsTrueArea) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity(
          {"domain={size: [0.04, 0.03], cells: [201, 121]}", "time.end=1", "boundaries={}",
           "regions=[{thermal: {type: flux, value: -1e4}, shape: {polygon: [[0.02, 0.003], "
           "[0.036, 0.015], [0.02, 0.027], [0.004, 0.015]]}}]"}));
  run_to_end(simulation);
  EXPECT_NEAR(simulation.wall_flows()[surface_of_region(1)] / (-1e4 * 0.08), 1, 0.01);
  const Measure casting = survey_casting(simulation.regions(), simulation.input().model);
  EXPECT_NEAR(casting.volume / casting.area / ((0.0012 - 0.000384) / 0.08), 1, 0.01);
}

/// Multigrid cycles for each solve, with long steps, around a rod of copper in `bed` on one side of
/// the metal.
double cycles_with(const std::string& rod, const std::string& bed, int cells,
                   const Settings& settings = {}) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity(
          Settings{
              fmt::format("domain={{size: [0.1, 0.1], cells: [{0}, {0}]}}", cells), "gravity=0",
              "initial.temperature=150", "time={end: 500, step: 50}",
              "regions=[{name: bed, material: " + bed +
                  ", shape: {box: {from: [0.031, 0], to: [0.1, 0.1]}}}, {name: rod, material: " +
                  rod +
                  ", temperature: 100, shape: {sphere: {center: [0.06, 0.047], radius: 0.023}}}]"} +
          settings));
  run_to_end(simulation);
  const SolverCounts counts = simulation.counts()[3];
  EXPECT_EQ(counts.fallbacks, 0);
  return static_cast<double>(counts.iterations) / static_cast<double>(counts.solves);
}

// Copper's solves must also go a digit further, as the tolerance follows the diffusion number.
TEST(Bodies, MultigridHoldsItsCyclesAcrossCopperInsulationAndGaps) {
  for (const int cells : {50, 200}) {
    const double most = 2 * cycles_with("steel", "steel", cells) + 1;
    EXPECT_LT(cycles_with("copper", "insulation", cells), most);
    EXPECT_LT(cycles_with("insulation", "copper", cells), most);
    EXPECT_LT(cycles_with(
                  "copper", "copper", cells,
                  {"interfaces=[{between: [rod, bed], h: 100}, {between: [alloy, bed], h: 100}]"}),
              most);
  }
}

}  // namespace
}  // namespace ingot::test
