// Freezing and melting in one dimension, against similarity solutions and closed forms.
#include <fmt/format.h>

#include "io/quantities.hpp"
#include "support/similarity.hpp"

namespace ingot::test {
namespace {

constexpr double diffusivity = 55.0 / (7000 * 260);
constexpr double latent = 6.1e4 / 260;
constexpr double eutectic = 232 - 1.286 * 38.1;
constexpr double partition = 0.0656;

/// Sn-10Pb without flow: C_l = C0 (b k + (1 - b k) g)^((k - 1)/(1 - b k)), solved for g.
double closed_form_fraction(double temperature, double mixing) {
  if (temperature < eutectic) return 0;
  const double mixed = mixing * partition;
  const double liquid = std::max((232 - temperature) / 1.286, 10.0);
  return (std::pow(10 / liquid, (1 - mixed) / (1 - partition)) - mixed) / (1 - mixed);
}

double lever_fraction(double temperature) { return closed_form_fraction(temperature, 1); }

Case chilled_half_space(int cells, const Settings& settings) {
  return slab(0.25, cells, "{type: temperature, value: 150}",
              Settings{"initial.temperature=230"} + settings);
}

TEST(Freezing, AnAlloyFollowsItsSimilaritySolution) {
  const Similarity exact(lever_fraction);
  const auto error = [&](int cells, const Settings& settings) {
    Simulation simulation(PETSC_COMM_WORLD, chilled_half_space(cells, settings));
    run_until(simulation, 40);
    const Field expected = sampled(simulation.grid(), [&](const Point& p) {
      return exact.temperature(p[0] / (2 * std::sqrt(diffusivity * 40)));
    });
    return largest_difference(gather(simulation.grid(), simulation.state().temperature),
                              gather(simulation.grid(), expected));
  };
  const double coarse = error(250, {"time.step=0.1"});
  const double fine = error(1000, {"time.step=0.025"});
  EXPECT_LT(fine, 0.004 * 80);
  EXPECT_LT(fine, coarse / 2);
  EXPECT_LT(error(1000, {}), 0.01 * 80);
  EXPECT_LT(error(500, {"time.step=0.002", "numerics.scheme=published"}), 0.01 * 80);
}

TEST(Freezing, TheRecordMatchesDirectionalSolidification) {
  const Similarity exact(lever_fraction);
  const double isotherm = eutectic + 0.1 * (219.14 - eutectic);
  Simulation simulation(PETSC_COMM_WORLD,
                        chilled_half_space(2000, {"time.tolerance=0.005", "gravity=[-9.81, 0]"}));
  run_until(simulation, 60);
  std::map<std::string, double> found;
  const Triple cell = {80, 0, 0};
  for (const Quantity& quantity : freezing_quantities(simulation.record())) {
    found[quantity.name] = quantity.value(simulation.grid().layout().at(cell), 0);
    EXPECT_TRUE(std::isnan(quantity.value(simulation.grid().layout().at(1900, 0, 0), 0)))
        << quantity.name;
  }
  const double x = simulation.grid().centre(cell)[0];
  const auto time_at = [&](double t) { return std::pow(x / (2 * exact.eta(t)), 2) / diffusivity; };
  const auto gradient_at = [&](double t) { return exact.slope(t) * exact.eta(t) / x; };
  const double speed = x / (2 * time_at(isotherm));
  // The mush above the cell when it is 80% liquid, with the permeability of 90%.
  const double liquid = 10 / (partition + (1 - partition) * 0.8);
  const double undercooling = 1.286 * (liquid - 10);
  const double lighter = -5.3e-3 * (liquid - 10) - 6e-5 * undercooling;
  const double permeability = 65e-6 * 65e-6 * 0.729 / (180 * 0.01);
  const std::map<std::string, std::array<double, 2>> expected = {
      {"solidification_time", {time_at(eutectic), 0.015}},
      {"local_solidification_time",
       {time_at(eutectic) - time_at(232 - 12.86 / (partition + (1 - partition) * 0.99)), 0.02}},
      {"thermal_gradient", {gradient_at(isotherm), 0.03}},
      {"cooling_rate", {gradient_at(isotherm) * speed, 0.05}},
      {"front_speed", {speed, 0.05}},
      {"niyama", {std::sqrt(gradient_at(isotherm) / speed), 0.04}},
      {"eutectic_fraction", {closed_form_fraction(eutectic, 1), 1e-9}},
      {"mushy_rayleigh",
       {lighter * 9.81 * permeability * undercooling / gradient_at(219.14 - undercooling) /
            (diffusivity * 1e-3 / 7000),
        0.03}}};
  for (const auto& [name, value] : expected)
    EXPECT_NEAR(found[name] / value[0], 1, value[1]) << name;
}

/// The front of the two-phase Neumann problem after 60 s, as computed over exact.
double neumann_ratio(bool freezing, const Settings& alloy, double melting_point, int cells = 600) {
  const double sign = freezing ? 1 : -1;
  Simulation simulation(
      PETSC_COMM_WORLD,
      slab(0.3, cells, fmt::format("{{type: temperature, value: {}}}", melting_point - sign * 50),
           alloy + Settings{fmt::format("initial.temperature={}", melting_point + sign * 20),
                            "alloy.conductivity={solid: 55, liquid: 33}",
                            "alloy.specific_heat={solid: 220, liquid: 260}"}));
  run_until(simulation, 60);
  const double k_near = freezing ? 55 : 33;
  const double k_far = freezing ? 33 : 55;
  const double a_near = k_near / (7000 * (freezing ? 220 : 260));
  const double a_far = k_far / (7000 * (freezing ? 260 : 220));
  const double rate = bisect(
      [&](double s) {  // the front is at 2 s sqrt(t)
        const auto flux = [&](double k, double a) {
          return k * std::exp(-s * s / a) / std::sqrt(pi * a);
        };
        return 7000 * 6.1e4 * s - 50 * flux(k_near, a_near) / std::erf(s / std::sqrt(a_near)) +
               20 * flux(k_far, a_far) / std::erfc(s / std::sqrt(a_far));
      },
      1e-6, 1e-2);
  EXPECT_LT(simulation.energy_error(), 1e-12);
  const double solid = simulation.diagnostics().solid_fraction;
  const double ratio = 0.3 * (freezing ? solid : 1 - solid) / (2 * rate * std::sqrt(60));
  fmt::print("Neumann front, computed over exact: {:.4f}\n", ratio);
  return ratio;
}

TEST(Freezing, PureMetalsAndEutecticsMatchNeumann) {
  for (const bool freezing : {true, false}) {
    EXPECT_NEAR(neumann_ratio(freezing, {"alloy.concentration=0"}, 232), 1, 0.01);
    EXPECT_NEAR(neumann_ratio(freezing, {"alloy.concentration=38.1"}, eutectic), 1, 0.01);
  }
}

// It has crossed about eight cells. Heat reaches it through one phase, not through a mixture.
TEST(Freezing, AFrontKeepsItsPaceOnACoarseGrid) {
  for (const bool freezing : {true, false})
    EXPECT_NEAR(neumann_ratio(freezing, {"alloy.concentration=0"}, 232, 90), 1, 0.01);
}

TEST(Freezing, AStartOnAPlateauIsLiquidOrSolidAsNamed) {
  for (const char* alloy :
       {"alloy.concentration=0", "alloy.concentration=38.1", "alloy.concentration=10",
        "alloy.concentration=1", "alloy.microsegregation=scheil"}) {
    const auto solid_fraction = [&](const char* start) {
      return Simulation(PETSC_COMM_WORLD, slab(0.01, 2, "adiabatic", {alloy, start}))
          .diagnostics()
          .solid_fraction;
    };
    EXPECT_NEAR(solid_fraction("initial.temperature=liquidus"), 0, 1e-12) << alloy;
    EXPECT_NEAR(solid_fraction("initial.temperature=solidus"), 1, 1e-12) << alloy;
  }
}

TEST(Freezing, MicrosegregationMatchesItsClosedFormsAtLongSteps) {
  const std::vector<std::pair<std::string, double>> models = {{"lever", 1},
                                                              {"{back_diffusion: 1e9}", 1},
                                                              {"{back_diffusion: 0.5}", 0.5},
                                                              {"{back_diffusion: 0}", 0},
                                                              {"scheil", 0}};
  for (const auto& [model, mixing] : models) {
    for (const char* start : {"initial.temperature=liquidus", "initial.temperature=205"}) {
      Simulation simulation(PETSC_COMM_WORLD,
                            slab(0.01, 1, "{type: flux, value: -1e4}",
                                 {"alloy.microsegregation=" + model, start, "time={step: 70}"}));
      double worst = 0;
      while (!simulation.finished()) {
        simulation.step(1e9);
        const Diagnostics& now = simulation.diagnostics();
        if (now.temperature_max < eutectic + 1e-6) continue;
        worst = std::max(
            worst, std::abs(now.most_liquid - closed_form_fraction(now.temperature_max, mixing)));
      }
      EXPECT_LT(worst, 1e-8) << model;
      EXPECT_NEAR(gather(simulation.grid(), simulation.record().eutectic_fraction)[0],
                  closed_form_fraction(eutectic, mixing), 1e-8);
    }
  }
}

TEST(Freezing, RemeltingScheilSolidReturnsTheOriginalLiquid) {
  Simulation simulation(PETSC_COMM_WORLD,
                        slab(0.02, 8, "{type: temperature, value: [[100, 100], [101, 260]]}",
                             {"alloy.microsegregation=scheil"}));
  run_until(simulation, 100);
  EXPECT_EQ(simulation.diagnostics().solid_fraction, 1);
  run_until(simulation, 600);
  EXPECT_EQ(gather(simulation.grid(), simulation.state().liquid_concentration), Samples(8, 10));
  EXPECT_EQ(gather(simulation.grid(), simulation.state().history[0].second), Samples(8, 0));
  EXPECT_TRUE(std::isnan(gather(simulation.grid(), simulation.record().solidification_time)[3]));
}

}  // namespace
}  // namespace ingot::test
