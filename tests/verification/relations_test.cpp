// Seeded random castings with all features together, held to relations that need no reference.
// INGOT_RANDOM_CASTINGS sets how many, and INGOT_RANDOM_FIRST the first seed.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "grid/statistics.hpp"
#include "observe/region_results.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

constexpr long most_casting_steps = 6000;

/// The right half of a tapered casting of Al-Cu in a mould, on cells of 4 mm.
struct RandomCasting {
  explicit RandomCasting(Random random)
      : foot(random.between(0.02, 0.034)),
        head(random.between(0.02, 0.034)),
        floor(random.between(0.012, 0.02)),
        round(random.chance(0.4)),
        shrinks(random.chance(0.7)),
        settings{
            fmt::format("initial.temperature={}", random.between(650, 720)),
            random.chance(0.5) ? "alloy.microsegregation=scheil" : "alloy.microsegregation=lever",
            fmt::format("materials.mould={}", random.chance(0.5) ? "cast_iron" : "graphite"),
            fmt::format("interfaces=[{{between: [alloy, mould], h: {{liquid_fraction: [[0, "
                        "{}], [1, 2000]]}}}}]",
                        random.log_between(200, 2000))} {
    if (shrinks)
      settings.push_back(
          fmt::format("alloy.density={{liquid: 2439, solid: {}}}", random.between(2480, 2700)));
  }

  /// Grains make the freezing time scatter by 3% on cells of 4 mm, so theirs are half as wide.
  void add_grains(Random random) {
    refinement = 2;
    settings.push_back(fmt::format(
        "alloy.grains={{{}, packing: {}, density_excess: {}, columnar_gradient: {}}}",
        random.chance(0.5) ? fmt::format("diameter: {}", random.log_between(1e-4, 3e-4))
                           : fmt::format("number: {}", random.log_between(1e10, 2e11)),
        random.between(0.15, 0.5), random.chance(0.7) ? 120 : -120, random.log_between(1e3, 1e5)));
  }

  /// All of them are the same in the mirrored half.
  void add_sources(Random random) {
    const double switched_off = random.between(5, 40);
    Settings sources = {fmt::format(
        "{{heat: [[{}, {}], [{}, 0]], shape: {{box: {{from: [-1, {}], to: [1, 1]}}}}}}",
        switched_off, random.log_between(1e6, 1e7), switched_off + 1, random.between(0.03, 0.07))};
    const double push = random.log_between(10, 300);
    sources.push_back(
        round ? fmt::format(
                    "{{rotating_field: {{flux_density: {}, frequency: 20, conductivity: 4e6}}}}",
                    std::sqrt(push / 8e6))
              : fmt::format("{{force: [0, '{}*(x/0.03)^2*exp(-t/60)']}}", push));
    settings.push_back(fmt::format("sources=[{}]", fmt::join(sources, ", ")));
    if (random.chance(0.5)) settings.emplace_back("numerics.turbulence=eddy_viscosity");
  }

  [[nodiscard]] std::string cells(int across, int up) const {
    return fmt::format("domain.cells=[{}, {}]", refinement * across, refinement * up);
  }

  [[nodiscard]] std::string text() const {
    return fmt::format(R"(
alloy: {{preset: Al-4.5Cu, dendrite_arm_spacing: 50 um}}
domain: {{geometry: {3}, size: [0.056, 0.08]}}
regions:
  - {{material: mould, temperature: 150}}
  - {{material: alloy, shape: {{polygon: [[-{0}, {2}], [{0}, {2}], [{1}, 0.08], [-{1}, 0.08]]}}}}
boundaries:
  x_min: {{flow: symmetry}}
  x_max: {{thermal: {{type: convection, h: 500, ambient: 25}}}}
solver: {{preset: fast}})",
                       foot, head, floor, round ? "axisymmetric" : "cartesian");
  }

  [[nodiscard]] Case with(const Settings& more) const {
    return parse_case(text(), "casting", Settings{cells(14, 20)} + settings + more);
  }

  double foot, head, floor;
  bool round, shrinks;
  int refinement = 1;
  Settings settings;
};

struct Frozen {
  double time, porosity, segregation, largest_void;
};

Frozen result_of(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  while (!simulation.finished() && simulation.clock().steps < most_casting_steps) {
    simulation.step(1e300);
    EXPECT_LT(simulation.diagnostics().top_speed, 0.3);
  }
  EXPECT_TRUE(simulation.finished());
  EXPECT_LT(simulation.mass_error() + simulation.energy_error() + simulation.solute_error(), 1e-11);
  const Field* porosity = simulation.porosity();
  const Rows metal = simulation.regions().metal();
  const double time = last_freezing(simulation.regions(), simulation.state(), simulation.record());
  if (porosity == nullptr) return {time, 0, simulation.segregation_index(), 0};
  return {time, mean_of(simulation.grid(), metal, simulation.cells(), *porosity),
          simulation.segregation_index(), range_of(simulation.grid(), metal, *porosity).high};
}

void expect_relations(const RandomCasting& casting) {
  SCOPED_TRACE(
      fmt::format("{} --set '{}'", casting.text(), fmt::join(casting.settings, "' --set '")));
  const Frozen given = result_of(casting.with({}));
  const auto expect_alike = [&](const Settings& change, double in_time, double in_segregation) {
    SCOPED_TRACE(change.front());
    const Frozen other = result_of(casting.with(change));
    EXPECT_NEAR(other.time / given.time, 1, in_time);
    EXPECT_NEAR(other.porosity, given.porosity, 1e-4);
    EXPECT_NEAR(other.segregation / given.segregation, 1, in_segregation);
  };
  expect_alike({casting.cells(15, 21)}, 0.03, 0.4);  // the skin is one cell thick
  expect_alike({"time.tolerance=0.005"}, 0.01, 0.1);
  const std::string half =
      "{concentration: 2.25, partition_coefficient: 0.17, liquidus_slope: -3.385, "
      "solutal_expansion: -1.1e-2}";
  expect_alike(
      {"alloy.solutes={A: " + half + ", B: " + half + "}", "alloy.eutectic_temperature=547.988"},
      0.005, 0.05);
  if (!casting.round) {
    expect_alike({"domain={origin: [-0.056, 0], size: [0.112, 0.08]}", casting.cells(28, 20),
                  "boundaries.x_min={thermal: {type: convection, h: 500, ambient: 25}}"},
                 0.005, 0.05);
  }
  if (!casting.shrinks)
    return expect_alike({"alloy.density={liquid: 2439, solid: 2439.002}"}, 0.002, 0.02);
  const Frozen remelted = result_of(casting.with(
      {fmt::format(
           "boundaries.x_max.thermal={{type: convection, h: 500, ambient: [[{}, 25], [{}, 1200]]}}",
           given.time, 1.1 * given.time),
       fmt::format("time.end={}", 1.1 * given.time + 600)}));
  EXPECT_LT(remelted.largest_void, 1e-5);
}

void for_each_seed(int count, const std::function<RandomCasting(int)>& draw) {
  const char* asked = std::getenv("INGOT_RANDOM_CASTINGS");
  const char* start = std::getenv("INGOT_RANDOM_FIRST");
  const int first = start != nullptr ? std::stoi(start) : 0;
  for (int seed = first; seed < first + (asked != nullptr ? std::stoi(asked) : count); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    EXPECT_NO_THROW(expect_relations(draw(seed)));
  }
}

TEST(Relations, HoldForRandomCastings) {
  for_each_seed(8, [](int seed) { return RandomCasting(Random(mix_bits(seed + 1))); });
}

TEST(Relations, AndForThoseWithGrains) {
  for_each_seed(6, [](int seed) {
    RandomCasting casting(Random(mix_bits(seed + 1001)));
    casting.add_grains(Random(mix_bits(seed + 2001)));
    return casting;
  });
}

RandomCasting with_sources(int seed) {
  RandomCasting casting(Random(mix_bits(seed + 3001)));
  casting.add_sources(Random(mix_bits(seed + 4001)));
  return casting;
}

TEST(Relations, AndForThoseWithSources) { for_each_seed(6, with_sources); }

TEST(Relations, StepsDoNotCollapseInAMeltThatSwirlsForLong) {
  for (const int seed : {6, 15}) EXPECT_NO_THROW(expect_relations(with_sources(seed))) << seed;
}

}  // namespace
}  // namespace ingot::test
