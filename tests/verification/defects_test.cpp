// Microporosity and hot tearing, against their closed forms.
#include <fmt/format.h>

#include "io/quantities.hpp"
#include "observe/microporosity.hpp"
#include "support/similarity.hpp"

namespace ingot::test {
namespace {

/// The heats of Sn-10Pb, with a given curve in place of its phase diagram.
Settings freezing_along(const std::string& path) {
  return {"alloy={preset: Sn-10Pb}", "alloy.freezing_path=" + path};
}

const char* const even_freezing = "[[180, 0], [220, 1]]";
const char* const gentle_flux = "{type: flux, value: -20000}";

/// Where feeding stops at this dimensionless Niyama number, for a range of 40 K and b = 0.05.
double unfed_fraction(const std::string& path, double number) {
  const Case input = slab(0.01, 1, gentle_flux, freezing_along(path));
  Material material = input.model.material;
  material.packing = 1.05;
  const double rate = 2;
  const double spacing = 65e-6;
  const double gradient = number / spacing / std::sqrt(1.01e5 / (1e-3 * 0.05 * 40 * rate));
  return Microporosity(material, *input.model.closure, 184)(gradient, rate, spacing) * 1.05 / 0.05;
}

/// The integral of 180 (1 - g)^2 / g^2 from `fraction` to 1.
double feeding_integral(double fraction) {
  return 180 * (1 / fraction - fraction + 2 * std::log(fraction));
}

Samples defect_field(const Simulation& simulation, const std::string& name) {
  Field field(simulation.grid().layout(), NAN);
  for (const Quantity& quantity :
       defect_quantities(simulation.record(), simulation.input().model, simulation.state())) {
    if (quantity.name != name) continue;
    for_each_cell(simulation.grid().layout().rows(),
                  [&](Index n, const Triple& /*cell*/) { field[n] = quantity.value(n, 0); });
  }
  return gather(simulation.grid(), field);
}

TEST(Defects, FeedingStopsWhereDarcysLawHasSpentAnAtmosphere) {
  EXPECT_NEAR(unfed_fraction(even_freezing, 0), 1, 1e-12);
  EXPECT_NEAR(unfed_fraction(even_freezing, 4.5240) / 0.5, 1, 1e-3);
  EXPECT_NEAR(unfed_fraction(even_freezing, 30.872) / 0.1, 1, 1e-3);
  EXPECT_NEAR(unfed_fraction(even_freezing, 127.83) / 0.01, 1, 1e-3);
}

TEST(Defects, NoPoreFormsOnceTheEutecticIsFed) {
  const char* const with_eutectic = "[[180, 0.1], [220, 1]]";
  const double top = 30.872 / std::sqrt(0.9);
  EXPECT_NEAR(unfed_fraction(with_eutectic, 4.5240 / std::sqrt(0.9)) / 0.5, 1, 1e-3);
  EXPECT_NEAR(unfed_fraction(with_eutectic, 0.999 * top) / 0.1, 1, 3e-3);
  EXPECT_EQ(unfed_fraction(with_eutectic, 1.001 * top), 0);
}

// The curve is by mass. By volume, (1 - g) / g is smaller by the ratio of the densities.
TEST(Defects, ACastingHasTheMicroporosityOfItsGradientAndCoolingRate) {
  const Settings common = freezing_along(even_freezing) + Settings{"initial.temperature=225"};
  Simulation simulation(
      PETSC_COMM_WORLD,
      slab(0.02, 10, gentle_flux,
           common + Settings{"alloy.density={solid: 7350, liquid: 7000}",
                             "boundaries.x_max.flow=open", "time.end=solidified"}));
  EXPECT_TRUE(std::isnan(defect_field(simulation, "microporosity")[0]));
  run_to_end(simulation);
  const Samples found = defect_field(simulation, "microporosity");
  const Samples gradient = gather(simulation.grid(), simulation.record().thermal_gradient);
  const Samples rate = gather(simulation.grid(), simulation.record().cooling_rate);
  for (std::size_t n = 0; n < found.size(); ++n) {
    const double squared = std::pow(gradient[n] * 65e-6, 2) * 1.01e5 / (1e-3 * 0.05 * 40 * rate[n]);
    const double by_mass =
        bisect([&](double g) { return squared - feeding_integral(g) / (1.05 * 1.05); }, 1e-6, 1);
    const double by_volume = 1.05 * by_mass / (1 + 0.05 * by_mass);
    EXPECT_NEAR(found[n] / (by_volume * 0.05 / 1.05), 1, 2e-3) << n;
  }

  Simulation one_density(PETSC_COMM_WORLD,
                         slab(0.02, 10, gentle_flux, common + Settings{"time.end=solidified"}));
  run_to_end(one_density);
  EXPECT_EQ(defect_field(one_density, "microporosity"), Samples(10, 0));
}

// From 60% to 10% liquid this cools by 5 K, and from 10% to 1% by 27 K. Where heat is drawn evenly,
// the times are as the enthalpies.
const char* const long_tail = "[[181, 0], [211, 0.1], [220, 1]]";
constexpr double tail_ratio = (260 * 27 + 0.09 * 6.1e4) / (260 * 5 + 0.5 * 6.1e4);

TEST(Defects, TheTearingIndexOfAnEvenlyCooledCellIsARatioOfHeats) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      slab(0.01, 1, gentle_flux,
           freezing_along(long_tail) + Settings{"initial.temperature=220", "time.step=0.5"}));
  run_until(simulation, 230);  // the films take from 200.3 s to 244.1 s
  EXPECT_TRUE(std::isnan(defect_field(simulation, "hot_tearing")[0]));
  run_until(simulation, 260);
  EXPECT_NEAR(defect_field(simulation, "hot_tearing")[0] / tail_ratio, 1, 0.01);
}

TEST(Defects, TheTearingIndexIsOfTheLatestWholeFreezing) {
  const auto after_reheating_until = [](double end) {
    const std::string flux = fmt::format(
        "{{type: flux, value: [[260, -2e4], [261, 2e4], [{}, 2e4], [{}, -2e4]]}}", end, end + 1);
    Simulation simulation(
        PETSC_COMM_WORLD,
        slab(0.01, 1, flux,
             freezing_along(long_tail) + Settings{"initial.temperature=220", "time.step=0.5"}));
    run_until(simulation, end);
    const double remelted = defect_field(simulation, "hot_tearing")[0];
    run_until(simulation, 2 * end - 250);
    EXPECT_NEAR(defect_field(simulation, "hot_tearing")[0] / tail_ratio, 1, 0.01);
    return remelted;
  };
  EXPECT_NEAR(after_reheating_until(350) / tail_ratio, 1, 0.01);
  EXPECT_TRUE(std::isnan(after_reheating_until(480)));
}

// An isotherm reaches x at the time (x / 2 eta)^2 / alpha, so the ratio is the same everywhere.
TEST(Defects, TheTearingIndexOfAChilledHalfSpaceIsThatOfTheSimilaritySolution) {
  const Similarity exact([](double at) { return std::clamp((at - 180) / 40, 0.0, 1.0); });
  const auto time_at = [&](double fraction) {
    return std::pow(exact.eta(180 + 40 * fraction), -2);
  };
  Simulation simulation(PETSC_COMM_WORLD,
                        slab(0.25, 1000, "{type: temperature, value: 150}",
                             freezing_along(even_freezing) +
                                 Settings{"initial.temperature=230", "time.tolerance=0.005"}));
  run_until(simulation, 60);
  const double expected = (time_at(0.01) - time_at(0.1)) / (time_at(0.1) - time_at(0.6));
  for (const int cell : {30, 50})
    EXPECT_NEAR(defect_field(simulation, "hot_tearing")[cell] / expected, 1, 0.02) << cell;
}

TEST(Defects, AStarterBlockHasNoRecordOfFreezing) {
  Simulation simulation(
      PETSC_COMM_WORLD,
      small_cavity({"alloy={preset: Al-4.5Cu, density: by_phase}",
                    "domain={size: [0.04, 0.6], cells: [8, 90]}", "pull=3 mm/s",
                    "initial.temperature=500", "time.end=100",
                    R"(boundaries={x_min: {thermal: {type: convection, h: 1500, ambient: 25}},
                      y_max: {flow: open, inflow_temperature: 680}})"}));
  run_to_end(simulation);
  const Samples times = gather(simulation.grid(), simulation.record().solidification_time);
  const Samples pores = defect_field(simulation, "microporosity");
  const Samples tearing = defect_field(simulation, "hot_tearing");
  // The block's top has come down by 45 layers, and upwinding has blurred it by the root of that.
  for (std::size_t cell = 0; cell < times.size(); ++cell) {
    const std::size_t layer = cell / 8;
    const bool blank =
        std::isnan(times[cell]) && std::isnan(pores[cell]) && std::isnan(tearing[cell]);
    EXPECT_TRUE(layer >= 32 || blank) << cell;
    const bool is_cast = layer > 47 && layer < 55;
    EXPECT_TRUE(!is_cast || (times[cell] > 0 && pores[cell] < 0.005)) << cell;
    EXPECT_FALSE(tearing[cell] < 0) << cell;
  }
}

TEST(Defects, AnIsothermInTheTailOfTheCurveGetsAWarning) {
  const auto slips_of = [](const std::string& preset, const Settings& more) {
    return likely_slips(small_cavity(
        Settings{"alloy={density: by_phase, preset: " + preset + "}", "initial.temperature=700"} +
        more));
  };
  // 5% of the volume is 4.7% of the mass, which is what its table lists.
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "such as 596.3,", slips_of("AA6060", {}).at(0));
  EXPECT_TRUE(slips_of("AA6060", {"output.freezing_isotherm=615"}).empty());
  for (const char* preset : {"A356", "Al-4.5Cu"}) EXPECT_TRUE(slips_of(preset, {}).empty());
}

// A thin strand, fast enough that no heat is conducted along it, is that evenly cooled cell.
TEST(Defects, AStrandCarriesItsTearingIndexDown) {
  for (const char* end : {"time.end=steady", "time.end=600"}) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        slab(0.01, 1, gentle_flux,
             freezing_along(long_tail) + Settings{"domain={size: [0.01, 3], cells: [1, 600]}",
                                                  "pull=0.01", "boundaries.y_max.flow=open",
                                                  "initial.temperature=222", end}));
    run_to_end(simulation);
    const Samples found = defect_field(simulation, "hot_tearing");
    EXPECT_NEAR(found[0] / tail_ratio, 1, 0.02) << end;
    EXPECT_NEAR(found[80] / tail_ratio, 1, 0.02) << end;
    EXPECT_TRUE(std::isnan(found[150])) << end;
  }
}

}  // namespace
}  // namespace ingot::test
