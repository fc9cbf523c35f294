#include "alloy/microsegregation.hpp"
#include "alloy/permeability.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

Alloy random_alloy(Random& random) {
  Alloy alloy = small_cavity().alloy;
  alloy.partition_coefficient = random.between(0.02, 0.95);
  alloy.liquidus_slope = -random.between(0.3, 3);
  alloy.eutectic_concentration = random.between(10, 65);
  alloy.concentration = alloy.eutectic_concentration * random.between(0.05, 1);
  alloy.latent_heat = random.between(4e4, 3e5);
  if (random.chance(0.5)) alloy.specific_heat.solid *= random.between(0.7, 1.3);
  return alloy;
}

/// Calls `visit` with states all over the diagram, and right on each of its corners.
void for_random_states(const std::function<void(const Alloy&, double, double)>& visit) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Alloy alloy = random_alloy(random);
    const PhaseDiagram diagram(alloy);
    const double richest = alloy.eutectic_concentration;
    const double k = alloy.partition_coefficient;
    for (const double c : {random.between(0, richest), alloy.concentration, 0.0, k * richest,
                           richest, richest * (1 + 1e-15), richest * 1.02}) {
      const double plateau = std::clamp((c / richest - k) / (1 - k), 0.0, 1.0);
      for (const double h : {diagram.enthalpy(alloy.liquidus_of(c), 1),
                             diagram.enthalpy(alloy.liquidus_of(c / k), 0),
                             diagram.enthalpy(alloy.eutectic_temperature(), plateau)}) {
        visit(alloy, h, c);
      }
      for (int n = 0; n < 20; ++n) visit(alloy, diagram.latent() * random.between(-1, 2), c);
    }
  }
}

TEST(Equilibrium, ConservesEnthalpyAndSolute) {
  for_random_states([](const Alloy& alloy, double enthalpy, double concentration) {
    const PhaseDiagram diagram(alloy);
    const Phases state = diagram.lever(enthalpy, concentration);
    const double g = state.liquid_fraction;
    const double solid = solid_concentration(alloy, concentration, g, state.liquid_concentration);
    ASSERT_TRUE(g >= 0 && g <= 1);
    ASSERT_NEAR(diagram.enthalpy(state.temperature, g), enthalpy, 1e-11);
    ASSERT_NEAR(g * state.liquid_concentration + (1 - g) * solid, concentration, 1e-9);
    if (g > 0 && g < 1) {
      ASSERT_NEAR(state.temperature, alloy.liquidus_of(state.liquid_concentration), 1e-9);
    }
    if (g > 0 && g < 0.999 && state.temperature > alloy.eutectic_temperature() + 1e-6) {
      ASSERT_NEAR(solid, alloy.partition_coefficient * state.liquid_concentration, 1e-9);
    }
  });
}

TEST(Equilibrium, IsContinuousAndMonotone) {
  for_random_states([](const Alloy& alloy, double enthalpy, double concentration) {
    const PhaseDiagram diagram(alloy);
    const Phases colder = diagram.lever(enthalpy - 1e-6, concentration);
    const Phases warmer = diagram.lever(enthalpy + 1e-6, concentration);
    const Phases richer = diagram.lever(enthalpy - 1e-6, concentration + 1e-8);
    ASSERT_GE(warmer.liquid_fraction, colder.liquid_fraction);
    ASSERT_GE(warmer.temperature, colder.temperature - 1e-11);
    ASSERT_GE(richer.liquid_fraction, colder.liquid_fraction - 1e-13);
    for (const Phases& near : {warmer, richer}) {
      ASSERT_NEAR(near.temperature, colder.temperature, 1e-5);
      ASSERT_NEAR(near.liquid_fraction, colder.liquid_fraction, 1e-7);
      ASSERT_NEAR(near.liquid_concentration, colder.liquid_concentration, 1e-4);
    }
  });
}

TEST(Equilibrium, CapacityIsTheSlopeOfEnthalpy) {
  const PhaseDiagram diagram(small_cavity({"alloy.specific_heat={solid: 220, liquid: 260}"}).alloy);
  for (const double enthalpy : {-80.0, 40.0, 120.0, 230.0, 300.0}) {
    const double rise = diagram.lever(enthalpy + 1e-4, 10).temperature -
                        diagram.lever(enthalpy - 1e-4, 10).temperature;
    EXPECT_NEAR(diagram.lever(enthalpy, 10).capacity * rise, 2e-4, 1e-9);
  }
  EXPECT_GE(diagram.lever(-10, 10).capacity, plateau_capacity);
}

TEST(Equilibrium, FollowsTheLeverRuleOfSn10Pb) {
  const Alloy alloy = small_cavity().alloy;
  EXPECT_NEAR(alloy.liquidus(), 219.14, 1e-12);
  // At 206.28 C the liquid has 20 wt% and the solid 1.312 wt%.
  const double fraction = (10 - 1.312) / (20 - 1.312);
  const Phases state = PhaseDiagram(alloy).lever(206.28 - 219.14 + fraction * 6.1e4 / 260, 10);
  EXPECT_NEAR(state.liquid_fraction, fraction, 1e-12);
  EXPECT_NEAR(state.liquid_concentration, 20, 1e-10);
}

TEST(Equilibrium, DragIsCarmanKozeny) {
  const double permeability = 65e-6 * 65e-6 * 0.125 / (180 * 0.25);
  EXPECT_NEAR(DarcyDrag(small_cavity().alloy)(0.5) * permeability, 1e-3 / 7000, 1e-18);
  EXPECT_EQ(DarcyDrag(small_cavity().alloy)(1), 0);
}

TEST(SolidTrapping, RandomFreezingAndRemeltingStaysConsistent) {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    Alloy alloy = random_alloy(random);
    alloy.solid_mixing = random.chance(0.5) ? 0 : random.between(0, 1);
    const Microsegregation closure(alloy);
    const PhaseDiagram diagram(alloy);
    SolidHistory history;
    double enthalpy = diagram.latent();
    for (int step = 0; step < 200; ++step) {
      enthalpy = std::clamp(enthalpy + diagram.latent() * random.between(-0.12, 0.1), -200.0,
                            1.1 * diagram.latent());
      const auto [state, after] = closure.advance(enthalpy, alloy.concentration, history);
      ASSERT_NEAR(diagram.enthalpy(state.temperature, state.liquid_fraction), enthalpy, 1e-10);
      ASSERT_TRUE(after.trapped >= -1e-12 && after.trapped <= alloy.concentration * (1 + 1e-9));
      ASSERT_GE(state.liquid_concentration, alloy.concentration * (1 - 1e-3));
      ASSERT_LE(state.liquid_concentration, alloy.eutectic_concentration);
      // Doing nothing changes nothing.
      ASSERT_NEAR(closure.advance(enthalpy, alloy.concentration, after).phases.liquid_fraction,
                  state.liquid_fraction, 1e-8);
      if (state.liquid_fraction == 1) {
        ASSERT_EQ(after.trapped, 0);
      }
      history = after;
    }
  }
}

TEST(Alloy, TablesGiveTheSameInBulk) {
  Random random(5);
  const Table table({{0, 2}, {1, 5}, {1.01, 1}, {3, 1}, {4, 7}});
  for (const double spread : {0.0, 0.05, 3.0}) {
    Samples places = {random.between(-2, 6)};
    while (places.size() < 301) places.push_back(places.back() + random.between(-spread, spread));
    Samples areas;
    for (const double place : places) areas.push_back(table.integral(place) - 3);
    Samples values(301), arguments(301), slopes(301);
    table.values_at(places, 2, values.data());
    table.reaching(areas, 3, arguments.data(), slopes.data());
    for (std::size_t n = 0; n < places.size(); ++n) {
      EXPECT_NEAR(values[n], 2 * interpolate(table.points(), places[n]), 1e-10);
      EXPECT_NEAR(arguments[n], places[n], 1e-10);
      EXPECT_NEAR(slopes[n], values[n] / 2, 1e-9);
    }
  }
}

}  // namespace
}  // namespace ingot::test
