// Seeded random valid cases must end with closed budgets and bounded fields. INGOT_RANDOM_CASES
// sets how many, and INGOT_RANDOM_FIRST the first seed.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/alloys.hpp"

namespace ingot::test {
namespace {

struct Drawn {
  Settings settings;
  double coldest = 0, hottest = 0;  ///< of the start and of all walls

  template <class... Values>
  void set(fmt::format_string<Values...> text, Values&&... values) {
    settings.push_back(fmt::format(text, std::forward<Values>(values)...));
  }
};

void draw_binary(Random& random, Drawn& drawn) {
  const char* preset = std::array{"Sn-10Pb", "Pb-48Sn", "Pb-18Sn"}[random.below(3)];
  drawn.set("alloy={{preset: {}}}", preset);
  const Alloy base = small_cavity(drawn.settings).alloy;
  const double share = random.chance(0.2) ? random.below(2) : random.between(0.02, 0.98);
  drawn.set("alloy.concentration={} wt%", share * base.eutectic_concentration);
  drawn.set("alloy.partition_coefficient={}", random.between(0.03, 0.9));
  drawn.set("alloy.solutal_expansion={}", random.between(-8e-3, 8e-3));
  if (random.chance(0.3))
    drawn.set("alloy.microsegregation={{back_diffusion: {}}}",
              random.below(2) * random.between(0, 2));
}

void draw_alloy(Random& random, Drawn& drawn) {
  if (random.chance(0.5)) {
    draw_binary(random, drawn);
  } else {
    drawn.settings =
        std::array{random_solutes, random_diagram, random_curve}[random.below(3)](random);
  }
  drawn.set("alloy.dendrite_arm_spacing={{coefficient: {}}}", random.log_between(1e-5, 3e-4));
  if (random.chance(0.85))
    drawn.set("alloy.dendrite_arm_spacing={}", random.log_between(1e-5, 1e-3));
  drawn.set("alloy.viscosity={}", random.log_between(5e-4, 2e-2));
  drawn.set("alloy.latent_heat={}", random.log_between(2e4, 2e5));
  if (random.chance(0.2)) drawn.set("alloy.liquid_diffusivity={}", random.log_between(1e-9, 1e-6));
  if (random.chance(0.3)) {
    drawn.set("alloy.conductivity={{solid: {}, liquid: {}}}", random.between(20, 90),
              random.between(10, 50));
    drawn.set("alloy.specific_heat={{solid: {}, liquid: 200}}", random.between(160, 240));
  }
}

/// Returns the number of axes.
int draw_domain(Random& random, Drawn& drawn) {
  const int dim = random.chance(0.3) ? 3 : 2;
  Samples size;
  std::vector<int> cells;
  Settings grading;
  for (int axis = 0; axis < dim; ++axis) {
    size.push_back(random.log_between(0.005, 0.1));
    cells.push_back(random.chance(0.15) ? 1 : 3 + random.below(dim == 2 ? 14 : 5));
    grading.emplace_back(cells.back() > 1 && random.chance(0.2) ? "{both: 3}" : "1");
  }
  drawn.set("domain={{size: [{}], cells: [{}], grading: [{}]}}", fmt::join(size, ","),
            fmt::join(cells, ","), fmt::join(grading, ","));
  return dim;
}

void draw_walls(Random& random, int dim, const Closure::Landmarks& alloy, Drawn& drawn) {
  drawn.set("boundaries={{}}");
  drawn.coldest = std::min(alloy.eutectic, 150.0) - random.log_between(5, 180);
  const bool sealed = random.chance(0.25);  // every wall is cold, so the last liquid is enclosed
  const int cooled = random.below(2 * dim);
  const int periodic = !sealed && random.chance(0.2) ? (cooled / 2 == 0 ? 1 : 0) : -1;
  for (int wall = 0; wall < 2 * dim; ++wall) {
    const std::string key = std::string("boundaries.") + wall_names[wall];
    if (wall / 2 == periodic && periodic != dim - 1) {
      drawn.set("{}.flow=periodic", key);
      continue;
    }
    if (random.chance(0.3)) drawn.set("{}.flow=free_slip", key);
    if (!sealed && wall != cooled && random.chance(0.8)) continue;
    std::string outside = fmt::format("{} C", drawn.coldest);
    if (random.chance(0.25)) {  // freezes, remelts, and freezes again
      const double start = random.log_between(1, 50);
      drawn.hottest = std::max(drawn.hottest, alloy.liquidus + 60);
      outside = fmt::format("[[{1}, {0}], [{2}, {5}], [{3}, {5}], [{4}, {0}]]", outside, start,
                            1.1 * start, 3 * start, 3.1 * start, alloy.liquidus + 60);
    }
    if (random.chance(0.35)) {
      drawn.set("{}.thermal={{type: temperature, value: {}}}", key, outside);
    } else {
      drawn.set("{}.thermal={{type: radiation, emissivity: {}, h: {}, ambient: {}}}", key,
                random.below(2) * 0.7, random.log_between(100, 1e5), outside);
    }
  }
}

/// Moulds that cover up to a third of the box from some of its corners, with or without gaps.
void draw_moulds(Random& random, const Domain& box, Drawn& drawn) {
  Settings regions;
  for (int count = 1 + random.below(3); count > 0; --count) {
    Samples corner;
    double shortest = box.longest_side();
    for (int axis = 0; axis < box.dim; ++axis) {
      corner.push_back(random.chance(0.5) ? box.low(axis) : box.high(axis));
      shortest = std::min(shortest, box.length(axis));
    }
    regions.push_back(fmt::format(
        "{{name: m{}, material: {}, temperature: {} C, shape: {{sphere: {{center: [{}], radius: "
        "{}}}}}}}",
        count, std::array{"copper", "insulation", "graphite", "silica_sand"}[random.below(4)],
        random.between(drawn.coldest, drawn.hottest), fmt::join(corner, ","),
        random.between(0.2, 0.49) * shortest));
  }
  drawn.set("regions=[{}]", fmt::join(regions, ","));
  if (random.chance(0.6)) {
    drawn.set("interfaces=[{{between: [alloy, m1], h: {{liquid_fraction: [[0, {}], [1, 3000]]}}}}]",
              random.log_between(30, 3000));
  }
}

/// Shrinkage, a riser, or a pull for a few times through the box.
void draw_feeding(Random& random, Drawn& drawn) {
  const Case input = small_cavity(drawn.settings);
  const int up = input.domain.dim - 1;
  const bool open = !input.domain.periodic[up] && random.chance(0.6);
  if (open) drawn.set("boundaries.{}.flow=open", wall_names[2 * up + 1]);
  drawn.set("alloy.density={{liquid: {}, solid: {}}}", input.alloy.density,
            input.alloy.density * random.between(1, 1.12));
  drawn.set("numerics.scheme=large_step");
  if (!open || input.model.regions.size() > 1 || random.chance(0.5)) return;
  const double residence = random.log_between(3, 300);
  drawn.set("pull={}", input.domain.length(up) / residence);
  drawn.set("boundaries.{}={{flow: open}}", wall_names[2 * up + 1]);
  drawn.set("time.end={}", 3 * residence);
}

/// What real castings add. Its own seed leaves the rest of a case as it is.
void draw_casting(Random random, Drawn& drawn) {
  const Domain box = small_cavity(drawn.settings).domain;
  if (box.dim == 2 && !box.periodic[0] && random.chance(0.3)) {
    drawn.set("domain.geometry=axisymmetric");
    drawn.set("domain.origin=[{}, 0]", random.log_between(1e-3, 0.1));
  }
  if (random.chance(0.4)) draw_moulds(random, small_cavity(drawn.settings).domain, drawn);
  if (random.chance(0.15)) {
    drawn.set("alloy.specific_heat={{temperature: [[0, 150], [{}, 260]]}}",
              random.between(150, 400));
    drawn.set("alloy.viscosity={{temperature: [[150, {}], [300, 1e-3]]}}",
              random.log_between(1e-3, 1e-2));
  }
  if (random.chance(0.35)) draw_feeding(random, drawn);
}

/// Its own seed too.
void draw_grains(Random random, Drawn& drawn) {
  if (!random.chance(0.25)) return;
  drawn.set("numerics.scheme=large_step");
  drawn.set("alloy.grains={{packing: {}, density_excess: {}}}", random.between(0.05, 0.64),
            random.between(-400, 400));
  if (random.chance(0.5)) {
    drawn.set("alloy.grains.diameter={}", random.log_between(1e-5, 3e-4));
  } else {
    drawn.set("alloy.grains.number={}", random.log_between(1e9, 1e13));
  }
  if (random.chance(0.6))
    drawn.set("alloy.grains.columnar_gradient={}", random.log_between(100, 1e4));
}

/// Eddies, and a force that dies away.
void draw_stirring(Random random, Drawn& drawn) {
  if (random.chance(0.2)) drawn.set("numerics.turbulence=eddy_viscosity");
  if (!random.chance(0.2)) return;
  const Domain box = small_cavity(drawn.settings).domain;
  Settings components;
  for (int axis = 0; axis < (box.axisymmetric ? 3 : box.dim); ++axis) {
    components.push_back(fmt::format("'{}*sin({}*x + {}*y)*exp(-t/10)'", random.between(-300, 300),
                                     random.between(-200, 200), random.between(-200, 200)));
  }
  drawn.set("sources=[{{force: [{}]}}]", fmt::join(components, ", "));
}

Drawn draw_case(std::uint64_t seed) {
  Random random(seed);
  Drawn drawn;
  draw_alloy(random, drawn);
  const Closure::Landmarks alloy = small_cavity(drawn.settings).model.closure->landmarks();
  const int dim = draw_domain(random, drawn);
  drawn.hottest = alloy.liquidus + (random.chance(0.3) ? 0 : random.log_between(0.1, 100));
  drawn.set("initial.temperature={} C", drawn.hottest);
  draw_walls(random, dim, alloy, drawn);
  if (random.chance(0.3))
    drawn.set("initial.perturbation={{type: random, amplitude: 1e-3, seed: {}}}", seed);
  if (const double lot = random.between(0, 1); lot < 0.3 || lot > 0.7)
    drawn.set("numerics.convection={}", lot < 0.3 ? "second_order" : "upwind");
  if (random.chance(0.2)) drawn.set("numerics.momentum=minimal");
  if (random.chance(0.1)) {
    drawn.set("numerics.scheme=published");
    drawn.set("alloy.dendrite_arm_spacing=2e-3");  // in a fine mush it takes millions of steps
  }
  drawn.set("solver.preset={}", random.chance(0.3) ? "gamg" : "fast");
  draw_casting(Random(mix_bits(seed)), drawn);
  return drawn;
}

Drawn with_all_features(std::uint64_t seed) {
  Drawn drawn = draw_case(seed);
  draw_grains(Random(mix_bits(mix_bits(seed))), drawn);
  draw_stirring(Random(~mix_bits(seed)), drawn);
  return drawn;
}

void expect_sound(const Drawn& drawn) {
  SCOPED_TRACE(
      fmt::format("ingot run sn10pb_cavity --set 'output={{}}' --set 'numerics={{}}' --set '{}'",
                  fmt::join(drawn.settings, "' --set '")));
  const Case input = small_cavity(drawn.settings);
  const Closure::Landmarks& alloy = input.model.closure->landmarks();
  Simulation simulation(PETSC_COMM_WORLD, input);
  // A step may leave T off by 0.5% of its range in a cell that has just finished changing phase.
  const double slack = 0.005 * (drawn.hottest - drawn.coldest);
  while (!simulation.finished()) {
    simulation.step(1e300);
    const Diagnostics& now = simulation.diagnostics();
    ASSERT_LT(simulation.clock().steps, 100000);
    ASSERT_GE(now.temperature_min, drawn.coldest - slack);
    ASSERT_LE(now.temperature_max, drawn.hottest + slack);
    ASSERT_GE(now.solutes[0].least, (input.model.feeds() ? 0 : 0.99 * alloy.leanest_solid) - 1e-6);
    ASSERT_LE(now.solutes[0].most, 1.002 * alloy.richest_liquid);
    ASSERT_LT(now.top_speed, 2);
  }
  EXPECT_LT(simulation.energy_error(), 1e-10);
  EXPECT_LT(simulation.solute_error(), 1e-10);
  EXPECT_LT(simulation.mass_error(), 1e-10);
  for (const SolverCounts& counts : simulation.counts()) EXPECT_EQ(counts.fallbacks, 0);
}

TEST(RandomCases, EndWithClosedBudgetsAndBoundedFields) {
  const char* asked = std::getenv("INGOT_RANDOM_CASES");
  const char* start = std::getenv("INGOT_RANDOM_FIRST");
  const int first = start != nullptr ? std::stoi(start) : 0;
  for (int seed = first; seed < first + (asked != nullptr ? std::stoi(asked) : 100); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    EXPECT_NO_THROW(expect_sound(with_all_features(seed)));
  }
}

TEST(RandomCases, AThinMushDoesNotHeatItselfAboveTheMelt) {
  for (const int seed : {856, 1003, 1342}) EXPECT_NO_THROW(expect_sound(draw_case(seed))) << seed;
}

TEST(RandomCases, AEutecticWithGrainsFreezesThrough) {
  for (const int seed : {3253, 3838})
    EXPECT_NO_THROW(expect_sound(with_all_features(seed))) << seed;
}

TEST(RandomCases, AHarmlessLeakDoesNotHoldBackThePublishedScheme) {
  EXPECT_NO_THROW(expect_sound(with_all_features(4814)));
}

TEST(RandomCases, AWideCellBesideANarrowOneDoesNotHeatItself) {
  EXPECT_NO_THROW(expect_sound(with_all_features(3063)));
}

TEST(RandomCases, SealedPocketsMeltOpenWithoutAJet) {
  for (const int seed : {1130, 4167, 8634, 8695, 8867}) {
    SCOPED_TRACE(seed);
    Drawn drawn = draw_case(seed);
    for (const char* convection : {"upwind", "second_order"}) {
      drawn.set("numerics.convection={}", convection);
      EXPECT_NO_THROW(expect_sound(drawn));
    }
  }
}

}  // namespace
}  // namespace ingot::test
