#include <fmt/format.h>

#include "observe/survey.hpp"
#include "support/fixtures.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

void expect_measures(const Domain& domain, const SharedShape& shape, const Measure& exact,
                     double tolerance) {
  const Grid grid(PETSC_COMM_WORLD, domain);
  const RegionFigures found = survey_regions(RegionMap(grid, {{}, {shape, Role::mould}}))[1];
  EXPECT_NEAR(found.exact.volume / exact.volume, 1, 1e-6);
  EXPECT_NEAR(found.exact.area / exact.area, 1, 1e-6);
  EXPECT_NEAR(found.on_grid.volume / exact.volume, 1, tolerance);
  EXPECT_NEAR(found.on_grid.area / exact.area, 1, tolerance);
}

/// What a case with these regions is told, in one text.
std::string told_of(const std::string& regions, const Settings& settings = {}) {
  const Case input = small_cavity(
      Settings{"domain={size: [0.1, 0.1, 0.1], cells: [20, 20, 20]}", "regions=" + regions} +
      settings);
  const Grid grid(PETSC_COMM_WORLD, input.domain);
  std::string text;
  for (const std::string& warning :
       likely_slips(input) + region_warnings(map_regions(grid, input), input))
    text += warning + "\n";
  return text;
}

TEST(Geometry, StaircasesHaveTheTrueVolumeAndArea) {
  const Domain cube = box({60, 64, 70}, 2);
  expect_measures(cube, make_sphere({0.5, 0.48, 0.51}, 0.4, 3), {4 * pi / 3 * 0.064, 4 * pi * 0.16},
                  0.005);
  const double length = std::sqrt(0.4 * 0.4 + 0.3 * 0.3 + 0.2 * 0.2);
  expect_measures(box({100, 106, 110}, 2),
                  make_cylinder({0.3, 0.35, 0.4}, {0.7, 0.65, 0.6}, 0.2, 3),
                  {pi * 0.04 * length, 2 * pi * 0.2 * (0.2 + length)}, 0.01);
  Domain square = box({200, 180});
  expect_measures(square, make_polygon({{0.1, 0.1}, {0.9, 0.1}, {0.1, 0.7}}), {0.24, 2.4}, 0.005);
  expect_measures(square, make_sphere({0.5, 0.5}, 0.4, 2), {pi * 0.16, 2 * pi * 0.4}, 0.005);
  square.axisymmetric = true;
  expect_measures(square, make_polygon({{0, 0.1}, {0.6, 0.1}, {0, 0.9}}),
                  {pi * 0.36 * 0.8 / 3, pi * 0.6 * 1.6}, 0.005);
  expect_measures(square, make_sphere({0, 0.5}, 0.4, 2), {4 * pi / 3 * 0.064, 4 * pi * 0.16},
                  0.005);
  expect_measures(square, make_sphere({0.6, 0.5}, 0.3, 2),
                  {2 * pi * pi * 0.6 * 0.09, 4 * pi * pi * 0.6 * 0.3}, 0.005);
  expect_measures(square, make_cylinder({0, 0.2}, {0, 0.8}, 0.5, 2), {pi * 0.25 * 0.6, pi * 1.1},
                  1e-12);
}

TEST(Geometry, LinesThroughEdgesAndCornersOfAMeshDoNotLeak) {
  // The centres of an odd grid lie on the diagonals of the box's sides, and on the sphere's poles
  // and seams.
  expect_measures(box({15, 15, 15}), closed(box_mesh({0.2, 0.2, 0.2}, {0.8, 0.8, 0.8})),
                  {0.216, 2.16}, 1e-6);
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const Grid grid(PETSC_COMM_WORLD, box({21, 21, 21}));
    const int bands = 8 + random.below(30);
    const double radius = random.between(0.2, 0.49);
    const RegionMap regions(
        grid, {{}, {closed(sphere_mesh({0.5, 0.5, 0.5}, radius, bands)), Role::mould}});
    for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
      const double distance = norm(difference(grid.centre(cell), {0.5, 0.5, 0.5})) / radius;
      if (distance > 1 || distance < std::cos(pi / bands)) {
        ASSERT_EQ(regions.at(n), distance < 1 ? 1 : 0);
      }
    });
    EXPECT_TRUE(remarks_on(regions).empty());
  }
}

TEST(Geometry, DoubtfulRegionsEarnAWarning) {
  const std::string sound =
      "{name: lump, material: copper, shape: {sphere: {center: [0.05, 0.05, 0.05], radius: 0.03}}}";
  EXPECT_EQ(told_of("[" + sound + "]"), "");
  const std::vector<std::pair<std::string, const char*>> cases = {
      {"{name: fin, material: copper, shape: {box: {from: [0.01, 0.01, 0.049], to: [0.09, 0.09, "
       "0.051]}}}",
       "'fin': it is 0.002 m thick"},
      {"{material: copper, shape: {box: {from: [0.01, 0.01, 0.051], to: [0.09, 0.09, 0.054]}}}",
       "thinner than a cell"},
      {"{material: copper, shape: {cylinder: {from: [0.05, 0.05, 0], to: [0.05, 0.05, 0.1], "
       "radius: 1 mm}}}",
       "holds the centre of none"},
      {R"({material: copper}, {material: alloy, shape: {cylinder: {from: [0.02, 0.02, 0.02], to: [0.08, 0.08, 0.08],
                                              radius: 4 mm}}},
          {material: alloy, shape: {box: {from: [0.01, 0.01, 0.01], to: [0.03, 0.03, 0.03]}}},
          {material: alloy, shape: {box: {from: [0.07, 0.07, 0.07], to: [0.09, 0.09, 0.09]}}})",
       "cuts the metal apart"},
      {sound + ", {material: alloy}", "later regions cover all of it"},
      {"{material: alloy, shape: {box: {from: [0, 0, 0], to: [50, 50, 50]}}}",
       "for millimetres write"},
      {"{material: alloy, shape: {box: {from: [0, 0, 0], to: [0.05, 0.05, 0.12]}}}",
       "z_max cuts it off"},
      {"{material: copper, temperature: 298}, {material: alloy}", "if it is kelvin"}};
  for (const auto& [regions, warning] : cases)
    EXPECT_PRED_FORMAT2(testing::IsSubstring, warning, told_of("[" + regions + "]"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "do not touch",
                      told_of("[" + sound + "]", {"interfaces=[{between: [lump, copper], h: 5}]"}));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "no region is made of it",
                      told_of("[]", {"materials.die=steel"}));
}

TEST(Geometry, AThinWallAgainstAChillEarnsAWarning) {
  const auto plate = [](const char* mould, double thickness) {
    return fmt::format(
        "[{{material: {}}}, {{material: alloy, shape: {{box: {{from: [0.02, 0.02, 0.04], to: "
        "[0.08, 0.08, {}]}}}}}}]",
        mould, 0.04 + thickness);
  };
  const auto gap = [](int h) {
    return Settings{fmt::format("interfaces=[{{between: [alloy, copper], h: {}}}]", h)};
  };
  const auto in_water = [&](int h) {
    std::string regions = plate("copper", 0.011);
    return regions.replace(regions.find("material: copper"), 16,
                           fmt::format("thermal: {{type: convection, h: {}, ambient: 25}}", h));
  };
  for (const std::string& told :
       {told_of(plate("copper", 0.011)), told_of(plate("copper", 0.011), gap(10000)),
        told_of(in_water(10000))})
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "eight cells across it", told);
  EXPECT_EQ(told_of(plate("copper", 0.041)), "");
  EXPECT_EQ(told_of(plate("silica_sand", 0.011)), "");
  EXPECT_EQ(told_of(plate("copper", 0.011), gap(2000)), "");
  EXPECT_EQ(told_of(in_water(2000)), "");
}

TEST(Geometry, AndSoDoesAThinBoxIfItsWallsFreezeOrMeltIt) {
  const auto warns = [](int cells, const char* type, double value, int start) {
    const Case input = slab(0.02, cells, fmt::format("{{type: {}, value: {}}}", type, value),
                            {"time.end=1", fmt::format("initial.temperature={}", start)});
    const Simulation simulation(PETSC_COMM_WORLD, input);
    return std::ranges::any_of(
        region_warnings(simulation.regions(), input),
        [](const std::string& told) { return told.find("eight cells") != std::string::npos; });
  };
  EXPECT_TRUE(warns(3, "temperature", 25, 250));
  EXPECT_FALSE(warns(4, "temperature", 25, 250));
  EXPECT_FALSE(warns(3, "temperature", 300, 250));
  EXPECT_TRUE(warns(3, "temperature", 300, 100));
  EXPECT_TRUE(warns(3, "flux", -5e6, 250));
  EXPECT_FALSE(warns(3, "flux", -1e4, 250));
}

TEST(Geometry, ImpossibleRegionsAreRefused) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"{material: coper}", "did you mean 'copper'?"},
      {"{material: copper}", "no cell is left to the alloy"},
      {"{name: a}", "either a `material`, or a `thermal`"},
      {"{name: a, material: alloy}, {name: A, material: alloy}", "two regions are named"},
      {"{material: steel, shape: {sphere: {center: [0.05, 0.05, 0.2], radius: 0.03}}}",
       "outside the box"},
      {"{material: steel, shape: {sphere: {center: [50, 50, 50], radius: 30}}}",
       "for millimetres write"},
      {"{material: steel, shape: {stl: stepped_block}}", "add `scale: mm`"},
      {"{material: steel, shape: {stl: absent.stl}}", "absent.stl: No such file"},
      {"{material: steel, shape: {box: {from: [0, 0, 0], to: [1, 0, 1]}}}", "no volume"},
      {"{material: steel, shape: {polygon: [[0, 0], [1, 0], [0, 1]]}}", "a polygon is for 2D"},
      {"{material: steel, shape: {}}", "exactly one of"}};
  for (const auto& entry : cases)
    expect_error([&] { told_of(fmt::format("[{}]", entry.first)); }, entry.second);
  const std::vector<std::pair<Settings, const char*>> flat = {
      {{"regions=[{material: steel, shape: {polygon: [[0, 0], [0.02, 0.02], [0.02, 0], [0, "
        "0.02]]}}]"},
       "edges cross at (0.01, 0.01)"},
      {{"interfaces=[{between: [alloy, die], h: 1}]"},
       "no region has the name or the material 'die'"},
      {{"interfaces=[{between: [alloy, alloy], h: 1}]"}, "one melt"},
      {{"domain.geometry=axisymmetric", "boundaries.x_min.flow=no_slip"}, "this is the axis"},
      {{"domain.geometry=axisymmetric", "gravity=[1, -9]"}, "along the axis"},
      {{"domain.geometry=axisymmetric", "domain.origin=[-1, 0]"}, "cannot be negative"}};
  for (const auto& entry : flat) expect_error([&] { small_cavity(entry.first); }, entry.second);
}

}  // namespace
}  // namespace ingot::test
