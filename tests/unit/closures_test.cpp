// What every closure must do, on seeded random alloys and histories.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/alloys.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

struct Settled {
  LoneCell cell;
  double capacity;
};

Settled at_enthalpy(const Closure& closure, LoneCell cell, double enthalpy) {
  cell.enthalpy = enthalpy;
  double capacity = 0;
  closure.equilibrate(cell.cells().as_const(), cell.cells(), &capacity, {0, 1});
  return {cell, capacity};
}

void expect_consistent(const Model& model, LoneCell cell) {
  const double fraction = cell.liquid_fraction;
  ASSERT_TRUE(fraction >= 0 && fraction <= 1);
  ASSERT_NEAR(model.material.enthalpy(cell.temperature, fraction), cell.enthalpy, 1e-9);
  for (std::size_t n = 0; n < model.material.solutes.size(); ++n) {
    const double solid = model.closure->solid_concentration(cell.cells().as_const(), 0, n);
    ASSERT_GE(std::min(solid, cell.liquid[n]), -1e-6);
    ASSERT_NEAR(std::lerp(solid, cell.liquid[n], fraction), cell.concentration[n], 1e-4);
  }
  const LoneCell again = at_enthalpy(*model.closure, cell, cell.enthalpy).cell;
  ASSERT_NEAR(again.liquid_fraction, fraction, 1e-7);
}

void expect_smooth(const Closure& closure, const LoneCell& before, double enthalpy) {
  const auto [colder, capacity] = at_enthalpy(closure, before, enthalpy - 1e-5);
  const auto [warmer, other] = at_enthalpy(closure, before, enthalpy + 1e-5);
  const double rise = warmer.temperature - colder.temperature;
  ASSERT_GE(rise, -1e-9);
  ASSERT_GE(warmer.liquid_fraction, colder.liquid_fraction - 1e-11);
  ASSERT_NEAR(warmer.liquid_fraction, colder.liquid_fraction, 1e-6);
  if (std::abs(capacity / other - 1) < 1e-3) {
    ASSERT_NEAR(rise / 2e-5, 1 / capacity, 0.01 / capacity + 1e-4);
  }
  LoneCell richer = before;
  richer.concentration[0] *= 1 + 1e-9;
  ASSERT_NEAR(at_enthalpy(closure, richer, enthalpy - 1e-5).cell.liquid_fraction,
              colder.liquid_fraction, 1e-5);
}

void expect_sound_closure(const Settings& alloy, Random& random) {
  Settings settings = alloy + Settings{"time.end=1"};
  if (random.chance(0.3)) settings.emplace_back("alloy.specific_heat={solid: 220, liquid: 260}");
  if (random.chance(0.15))
    settings.emplace_back("alloy.specific_heat={temperature: [[0, 200], [300, 300]]}");
  SCOPED_TRACE(fmt::format("{}", fmt::join(settings, "\n")));
  const Case input = small_cavity(settings);
  const Closure& closure = *input.model.closure;
  LoneCell cell(input.model.material.solutes);
  const double start = std::lerp(closure.landmarks().solidus, closure.landmarks().liquidus,
                                 random.between(-0.2, 1.2));
  closure.cool_to(cell.cells(), 0, start, 1);
  ASSERT_NEAR(cell.temperature, start, 1e-6);
  for (int step = 0; step < 100 && !testing::Test::HasFatalFailure(); ++step) {
    const double enthalpy = std::clamp(cell.enthalpy + random.between(-60, 60), -150.0, 280.0);
    SCOPED_TRACE(fmt::format("step {}, from {} to {}", step, cell.enthalpy, enthalpy));
    expect_smooth(closure, cell, enthalpy);
    cell = at_enthalpy(closure, cell, enthalpy).cell;
    expect_consistent(input.model, cell);
  }
  const LoneCell molten = at_enthalpy(closure, cell, 500).cell;
  for (std::size_t n = 0; n < most_solutes; ++n)
    ASSERT_NEAR(molten.liquid[n], molten.concentration[n], 1e-10);
}

TEST(Closures, AreConservativeContinuousAndMonotone) {
  Random random(13);
  for (const auto draw : {random_solutes, random_diagram, random_curve}) {
    for (int trial = 0; trial < 100 && !HasFailure(); ++trial)
      expect_sound_closure(draw(random), random);
  }
}

TEST(Closures, SoIsAPathWithCompositions) {
  Random random(14);
  for (int trial = 0; trial < 50 && !HasFailure(); ++trial) {
    const double first = random.between(0.05, 0.9);
    const double second = random.between(0.5, 1.5);
    std::string rows = "T,fl,Cu,Ni\n";
    double temperature = 0;
    for (double fraction = 1; fraction > 0.1; fraction *= random.between(0.6, 0.95)) {
      temperature = 232 - 6 * std::pow(fraction, first - 1);
      rows += fmt::format("{},{},{},{}\n", temperature, fraction, 3 * std::pow(fraction, first - 1),
                          std::pow(fraction, second - 1));
    }
    const ScratchFile file("path.csv",
                           rows + fmt::format("{},0,,\n", temperature - 3 * random.below(2)));
    expect_sound_closure({"alloy.freezing_path=" + file.path()}, random);
  }
}

TEST(Closures, ImpossibleAlloysAreRefusedByRowOrByName) {
  const std::string liquidus = "alloy.phase_diagram.liquidus=[[0, 232], [20, 206], [38, 183]]";
  const std::string solidus = "alloy.phase_diagram.solidus=";
  const std::string solute = "={concentration: 1, partition_coefficient: 0.5, liquidus_slope: -1}";
  Settings crowd;
  for (std::size_t n = 0; n <= most_solutes; ++n)
    crowd.push_back(fmt::format("alloy.solutes.S{}{}", n, solute));
  const std::vector<std::pair<Settings, const char*>> faults = {
      {{liquidus, solidus + "[[0, 232], [25, 206], [26, 183]]"},
       "row 2 (25 wt%, 206 C): the solidus crosses"},
      {{liquidus, solidus + "[[0, 232], [1, 200], [2, 210], [3, 183]]"},
       "row 3 (2 wt%, 210 C): the temperature must"},
      {{liquidus, solidus + "[[0, 232], [2, 200]]"}, "it must reach"},
      {{liquidus, solidus + "[[0, 232], [2, 183]]", "alloy.concentration=60"},
       "is then 40 wt% and its eutectic 62"},
      {{"alloy.concentration=60"}, "change the sign of solutal_expansion"},
      {{"alloy.freezing_path=[[200, 0], [205, 0.6], [207, 0.4], [210, 1]]"},
       "row 2 (205 C, liquid fraction 0.6)"},
      {{"alloy.freezing_path=[[200, 1], [210, 1]]"}, "nothing freezes"},
      {{"alloy.solutes.A" + solute, "alloy.liquidus_slope=-2"},
       "an alloy with 'solutes' does not take this"},
      {{"alloy.solutes.A" + solute, "alloy.solutes.A.liquidus_slope=2"}, "would grow warmer"},
      {{"alloy.solutes.A" + solute, "alloy.eutectic_temperature=240"}, "above the liquidus"},
      {{"alloy.solutes.A" + solute, "initial.concentration={B: 1}"}, "no such solute"},
      {{"alloy.solutes.a<b" + solute}, "cannot name a solute"},
      {{"alloy.solutes.A={concentration: 1}"}, "'partition_coefficient' is missing"},
      {crowd, "up to 20 solutes"}};
  for (const auto& fault : faults) expect_error([&] { small_cavity(fault.first); }, fault.second);
}

TEST(Closures, APresetsSolutesAreOverriddenOneKeyAtATime) {
  const Case input =
      small_cavity({"alloy={preset: low_alloy_steel}", "alloy.solutes.mn.concentration=1.2"});
  ASSERT_EQ(input.alloy.named_solutes.size(), 4);
  EXPECT_EQ(input.alloy.named_solutes[2].name, "Mn");
  EXPECT_NEAR(input.alloy.liquidus(), 1536 - 78 * 0.36 - 7.6 * 0.25 - 4.9 * 1.2 - 38 * 0.015,
              1e-10);
}

}  // namespace
}  // namespace ingot::test
