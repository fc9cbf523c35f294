#include <fmt/format.h>

#include "support/fixtures.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

TablePoints conductivity_in(const std::string& bytes, const std::string& more = "") {
  const ScratchFile file("k.csv", bytes);
  return small_cavity({"alloy.conductivity={temperature: " + file.path() + more + "}"})
      .model.material.conductivity.solid.points();
}

TablePoints wall_log_in(const std::string& bytes, const std::string& more = "") {
  const ScratchFile file("log.txt", bytes);
  return small_cavity({"boundaries.x_max.thermal.ambient={time: " + file.path() + more + "}"})
      .model.walls[1]
      .thermal.value.points;
}

void expect_points(const TablePoints& found, const TablePoints& expected) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t n = 0; n < found.size(); ++n) {
    EXPECT_NEAR(found[n][0], expected[n][0], 1e-9);
    EXPECT_NEAR(found[n][1], expected[n][1], 1e-9);
  }
}

TEST(Tables, FilesAreReadAsSpreadsheetsSaveThem) {
  const std::string utf16(
      "\xFF\xFE"
      "2\0"
      "5\0\t\0"
      "5\0"
      "0\0.\0"
      "5\0\r\0\n\0"
      "8\0"
      "0\0"
      "0\0\t\0"
      "2\0"
      "7\0",
      32);
  for (const std::string& bytes : std::vector<std::string>{
           "25,50.5\n800,27", "\xEF\xBB\xBFT,k\r\n25,50.5\r\n800,27\r\n\r\n",
           "T;k\n25;50,5\n800;27\n;\n", "sep=;\nT;k\n25;50,5;\n800;27;",
           "\"T\",\"k\"\n\"25\",\"50,5\"\n\"800\",\"27\"", "  25   50.5\n 800   2.7d1\n",
           "25 50,5\n800 27",
           "Steel 42, batch 7\n\nT (K)\tk [W/(m K)]\n298.15\t50.5\n1073.15\t27\nEnd of data",
           "T,k\nK,W/mK\n298.15,50.5\n1073.15,27",
           "# T/K, k\n298.15, 50.5\n# a remark\n1073.15, 27", "T (\260F)|k\n77|50.5\n1472|27",
           "800,27\n25,50.5", "25,50.5\n25,50.5\n100,\n200,#N/A\n800,27", ",T,k\n,25,50.5\n,800,27",
           "T,k,note\n25,50.5,as cast\n800,27", utf16}) {
    SCOPED_TRACE(bytes);
    expect_points(conductivity_in(bytes), {{25, 50.5}, {800, 27}});
  }
}

TEST(Tables, LogsHaveChannelsAndClockTimes) {
  const std::string log = "No,Time,TC1 (K),TC2\n1,23:59:30,300,20\n2,00:00:30.5,310,21\n";
  expect_points(wall_log_in(log, ", columns: [time, TC1]"), {{0, 26.85}, {60.5, 36.85}});
  expect_points(wall_log_in(log, ", columns: [2, 4]"), {{0, 20}, {60.5, 21}});
  expect_points(wall_log_in("t (min);a;b\n0;1;2\n1,5;3;4", ", columns: b"), {{0, 2}, {90, 4}});
  expect_points(wall_log_in("2024-02-28 12:00:00,5\n2024-03-01T12:00:01,6"), {{0, 5}, {172801, 6}});
  expect_points(wall_log_in("28.02.2023 12:00;5\n01.03.2023 12:00;6"), {{0, 5}, {86400, 6}});
  expect_points(wall_log_in("3/1/2024 11:59:00 AM,5\n3/1/2024 12:01:00 PM,6"), {{0, 5}, {120, 6}});
  expect_error([&] { wall_log_in(log); }, "has the columns 'No', 'Time', 'TC1 (K)', 'TC2'");
  expect_error([&] { wall_log_in("3/1/2024 11:59,5\n4/1/2024 12:01,6"); }, ":2: the date changes");
}

TEST(Tables, AHeadingMayPutTheVariableSecond) {
  expect_points(conductivity_in("k,Temperature\n-,-\n50,25\n27,800"), {{25, 50}, {800, 27}});
}

TEST(Tables, FaultsNameTheRow) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"T,k\n25,50\n100,4o\n800,27", "k.csv:3: '4o' is not a number"},
      {"T,k\n25,fifty\n800,27", "k.csv:2: 'fifty' is not a number"},
      {"T,k\n25,50\n800,27\n700,28", "k.csv:4: the temperatures of a table must go on increasing"},
      {"T,k\n25,50\n800,-27", "k.csv:3: -27 is out of range"},
      {"T,k\n25,50,5\n800,27,1", "k.csv:2: there are more cells than headings"},
      {"T;k\n25;50\n1.200,5;27\n1300;26", "thousands separators"},
      {"T;k\n25;50,5\n800;1.500", "k.csv:3: '1.500' is ambiguous"},
      {"T,k\n25,50.5\n800,\"1,500\"", "k.csv:3: '1,500' is ambiguous"},
      {"T (bar),k\n25,50\n800,27", "is in 'bar'"},
      {"T,k\n", "found no row with two or more numbers"}};
  for (const auto& entry : cases) expect_error([&] { conductivity_in(entry.first); }, entry.second);
  expect_error([] { small_cavity({"alloy.viscosity=[[0, 1]]"}); }, "say what the table is over");
  expect_error([] { small_cavity({"alloy.viscosity={time: [[0, 1]]}"}); }, "unknown key");
  expect_error(
      [] { small_cavity({"boundaries.x_max.thermal.h={liquid_fraction: [[0, 1], [100, 2]]}"}); },
      "100 is out of range");
}

TEST(Tables, EveryKeyReportsAFaultyFile) {
  const std::string wall = "boundaries.x_max.thermal";
  const std::string mould =
      "regions=[{material: die, shape: {box: {from: [0, 0], to: [0.01, 0.06]}}}]";
  const Settings forms = {"alloy.specific_heat={temperature: @}",
                          "alloy.conductivity={solid: 50, liquid: {temperature: @}}",
                          "alloy.viscosity={temperature: @}",
                          "alloy.liquid_density={temperature: @}",
                          "alloy.phase_diagram={liquidus: [[0, 232], [38, 183]], solidus: @}",
                          "alloy={preset: A356, freezing_path: @}",
                          "materials.die.conductivity={temperature: @}",
                          wall + "={type: flux, value: @}",
                          wall + "={type: convection, h: @, ambient: 25}",
                          wall + "={type: convection, h: 5, ambient: @}",
                          wall + "={type: radiation, emissivity: {temperature: @}, ambient: 25}",
                          "interfaces=[{between: [alloy, die], h: {liquid_fraction: @}}]",
                          "interfaces=[{between: [alloy, die], h: 5, emissivity: @}]"};
  for (const char* text : {"0,1\nx,1\n1,1", "0,1\n0.5,x\n1,1"}) {
    const ScratchFile file("bad.csv", text);
    for (std::string form : forms) {
      SCOPED_TRACE(form);
      form.replace(form.find('@'), 1, file.path());
      expect_error(
          [&] {
            small_cavity({"materials.die={preset: cast_iron}", mould, form});
          },
          "bad.csv:2: 'x' is not a number");
    }
  }
}

TEST(Tables, AnIntegralAndItsInverseAgreeWithQuadrature) {
  Random random(3);
  for (int trial = 0; trial < 200; ++trial) {
    TablePoints points = {{random.between(-50, 50), random.log_between(0.1, 10)}};
    for (int n = random.below(6); n > 0; --n)
      points.push_back(
          {points.back()[0] + random.log_between(1, 100), random.log_between(0.1, 10)});
    const Table table(points);
    const double end = random.between(-100, 300);
    double sum = 0;
    for (int n = 0; n < 4000; ++n)
      sum += interpolate(points, std::lerp(points[0][0], end, (n + 0.5) / 4000)) *
             (end - points[0][0]) / 4000;
    EXPECT_NEAR(table(end), interpolate(points, end), 1e-12);
    EXPECT_NEAR(table.integral(end), sum, 0.02);
    EXPECT_NEAR(table.reaching(table.integral(end))[0], end, 1e-10);
  }
}

TEST(Tables, ACellWithTabulatedHeatHoldsItsEnthalpyAndLiesOnTheDiagram) {
  for (const char* rule : {"lever", "scheil"}) {
    const Case input =
        small_cavity({"alloy.specific_heat={solid: {temperature: [[0, 150], [190, 200], [195, "
                      "400], [210, 220]]}, liquid: {temperature: [[180, 320], [300, 200]]}}",
                      fmt::format("alloy.microsegregation={}", rule)});
    const Closure& closure = *input.model.closure;
    const Layout layout(2, {1, 1, 1});
    State state(layout, input.model);
    state.concentration[0] = 10;
    closure.cool_to(state.cells(), 0, 320, 1);
    for (double last = 320, capacity = 0; last > 100; last = state.temperature[0]) {
      state.enthalpy[0] -= 0.37;
      closure.equilibrate(std::as_const(state).cells(), state.cells(), &capacity, {0, 1});
      const double fraction = state.liquid_fraction[0];
      ASSERT_LE(state.temperature[0], last + 1e-9);
      ASSERT_NEAR(input.model.material.enthalpy(state.temperature[0], fraction), state.enthalpy[0],
                  1e-9);
      if (fraction > 0 && fraction < 1) {
        ASSERT_NEAR(state.temperature[0], 232 - 1.286 * state.liquid_concentration[0], 1e-8);
      }
    }
  }
}

}  // namespace
}  // namespace ingot::test
