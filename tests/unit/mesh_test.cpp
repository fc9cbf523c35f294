// STL files as CAD programs export them, flaws included.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "formats/text.hpp"
#include "support/fixtures.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

Triangles triangles_in(const std::string& bytes) {
  std::istringstream stream(bytes);
  Mendings mendings;
  return parse_stl(
      [&](std::span<char> buffer) {
        return stream.read(buffer.data(), std::ssize(buffer)).gcount();
      },
      mendings);
}

Triangles with(Triangles triangles, const Triangles& more) {
  triangles.insert(triangles.end(), more.begin(), more.end());
  return triangles;
}

Triangles turned(Triangles triangles) {
  for (Triangle& triangle : triangles) std::swap(triangle[0], triangle[1]);
  return triangles;
}

Vertex halfway(const Vertex& one, const Vertex& other) {
  return {(one[0] + other[0]) / 2, (one[1] + other[1]) / 2, (one[2] + other[2]) / 2};
}

/// Halves one triangle, and not its neighbour.
void add_junction(Triangles& triangles, std::size_t index) {
  const auto [one, two, three] = triangles[index];
  triangles[index] = {one, halfway(one, two), three};
  triangles.push_back({halfway(one, two), two, three});
}

void expect_mended(const Triangles& triangles, const Measure& exact, const std::string& note,
                   double tolerance = 1e-6) {
  SCOPED_TRACE(note);
  Mendings mendings;
  const ClosedSurface surface = close_surface(triangles, mendings);
  EXPECT_NEAR(surface.measure.volume / exact.volume, 1, tolerance);
  EXPECT_NEAR(surface.measure.area / exact.area, 1, tolerance);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, note, fmt::format("[{}]", fmt::join(mendings, "; ")));
}

TEST(Meshes, EveryKindOfStlFileGivesTheSameTriangles) {
  const Triangles triangles = sphere_mesh({1, -2, 3}, 0.7, 20);
  const std::string text = ascii_stl(triangles);
  std::string shouted = text;
  std::ranges::transform(text, shouted.begin(),
                         [](unsigned char letter) { return std::toupper(letter); });
  std::string little_end;
  for (const char letter : text) little_end += {letter, '\0'};
  const std::string big_end = '\0' + little_end.substr(0, little_end.size() - 1);
  const std::string binary = binary_stl(triangles);
  for (const std::string& bytes :
       {binary, binary_stl(triangles, "solid from CAD\n"),
        binary_stl(triangles, "solid" + std::string(75, '\0')), binary + std::string(428, '\0'),
        std::string(binary).replace(80, 4, 4, '\0'), text, shouted,
        "\xEF\xBB\xBF" + replace_all(text, "\n", "\r\n"), replace_all(text, ".", ","),
        "\xFF\xFE" + little_end, little_end, "\xFE\xFF" + big_end}) {
    EXPECT_EQ(triangles_in(bytes), triangles);
  }
  expect_error([&] { triangles_in(binary_stl(triangles, "solid").substr(0, 1000)); },
               "announces 1600 triangles, and holds 18");
  expect_error([&] { triangles_in(text.substr(0, text.rfind("endloop"))); }, "cut short");
  expect_error([&] { triangles_in(replace_all(text, "vertex 1 ", "vertex one ")); },
               "line 4: 'one' is not a coordinate");
  expect_error([&] { triangles_in("solid\nendsolid"); }, "no triangles");
  expect_error([&] { triangles_in("ISO-10303-21;"); }, "not an STL file");
}

TEST(Meshes, EachFlawIsMendedAndNamed) {
  const Triangles sound = box_mesh({0, 0, 0}, {1, 2, 3});
  const Measure exact = {6, 22};
  expect_mended(turned(sound), exact, "[]");
  expect_mended(with({sound.begin() + 1, sound.end()}, turned({sound[0]})), exact,
                "[turned 1 flipped triangle]");
  expect_mended(with(sound, {sound[3]}), exact, "[dropped 1 duplicate triangle]");
  expect_mended(with(turned({sound[3]}), sound), exact, "dropped 1 duplicate triangle");
  expect_mended(with(sound, {{{{0, 0, 0}, {0.5, 0, 0}, {1, 0, 0}}}}), exact,
                "[dropped 1 triangle without area]");
  expect_mended(
      with(sound, {{{{0, 0, 0}, {1, 0, 0}, {1, 2, 3}}}, {{{0, 0, 0}, {1, 2, 3}, {0, 2, 3}}}}),
      exact, "[dropped 2 internal triangles]");
  expect_mended(
      with(sound, {{{{0, 0, 1}, {1, 0, 1}, {1, 2, 1}}}, {{{0, 0, 1}, {1, 2, 1}, {0, 2, 1}}}}),
      exact, "[dropped 2 internal triangles]");
  Triangles flawed = sound;
  add_junction(flawed, 5);
  expect_mended(flawed, exact, "[joined 1 T-junction]");
  flawed = sound;
  for (Vertex& corner : flawed[2]) corner[0] += 2e-4F;
  expect_mended(flawed, exact, "[closed cracks up to 0.0002 wide", 3e-4);
}

TEST(Meshes, BodiesCountOnceAndCavitiesStayEmpty) {
  const Triangles cube = box_mesh({0, 0, 0}, {4, 4, 4});
  const Triangles core = box_mesh({1, 1, 1}, {2, 2, 2});
  expect_mended(with(cube, box_mesh({3, 2, 2}, {7, 6, 6})), {124, 176}, "overlapping bodies once");
  expect_mended(with(cube, cube), {64, 96}, "12 duplicate");
  expect_mended(with(cube, turned(cube)), {64, 96}, "12 duplicate");
  expect_mended(with(cube, core), {64, 96}, "overlapping bodies once");
  expect_mended(with(cube, box_mesh({4, 0, 0}, {8, 4, 4})), {128, 160}, "internal");
  expect_mended(with(with(cube, {cube[0]}), box_mesh({4, 0, 0}, {8, 4, 4})), {128, 160},
                "duplicate");
  expect_mended(with(cube, turned(core)), {63, 102}, "[]");
  expect_mended(turned(with(cube, turned(core))), {63, 102}, "[]");
  expect_mended(with(with(cube, {core[0]}), turned({core.begin() + 1, core.end()})), {63, 102},
                "[turned 1 flipped triangle]");
  expect_mended(with(cube, turned(box_mesh({5, 0, 0}, {6, 1, 1}))), {65, 102},
                "[turned 1 body that was inside out]");
  // Two balls of radius 1, a radius apart.
  expect_mended(with(sphere_mesh({0, 0, 0}, 1, 80), sphere_mesh({0.6, 0.8, 0}, 1, 80)),
                {9 * pi / 4, 6 * pi}, "overlapping", 2e-3);
}

TEST(Meshes, AHoleIsRefusedWithItsPlace) {
  const Triangles cube = box_mesh({0, 0, 0}, {4, 4, 4});
  const Triangles core = turned(box_mesh({1, 1, 1}, {2, 2, 2}));
  expect_error(
      [&] {
        closed({cube.begin() + 1, cube.end()});
      },
      "open: 3 edges have a triangle on one side only. The longest runs from (0, 0, 0) to (0, 4, "
      "4)");
  expect_error(
      [&] {
        closed(with(cube, {core.begin() + 1, core.end()}));
      },
      "from (1, 1, 1) to (1, 2, 2)");
  expect_error(
      [&] {
        closed(with(cube, {{{{5, 0, 0}, {6, 0, 0}, {6, 1, 0}}}}));
      },
      "the surface is open");
  Triangles ball = sphere_mesh({0, 0, 0}, 1, 100);
  ball.erase(ball.begin() + 20000);
  expect_error([&] { closed(ball); }, "the surface is open: 3 edges");
}

TEST(Meshes, AnyMixtureOfFlawsLeavesTheVolume) {
  Random random(21);
  for (int trial = 0; trial < 200; ++trial) {
    SCOPED_TRACE(trial);
    Triangles ball = sphere_mesh({random.between(-3, 3), 1, 2}, 1, 4 + random.below(10));
    const Measure exact = measure_of(ball);
    for (int flaw = 0; flaw < 12; ++flaw) {
      const std::size_t index = random.below(static_cast<int>(ball.size()));
      const int kind = random.below(4);
      if (kind == 0) std::swap(ball[index][0], ball[index][1]);
      if (kind == 1) ball.push_back(ball[index]);
      if (kind == 2) ball[index][random.below(3)][random.below(3)] += 5e-5F;
      if (kind == 3) add_junction(ball, index);
    }
    expect_mended(ball, exact, "[", 1e-4);
  }
}

}  // namespace
}  // namespace ingot::test
