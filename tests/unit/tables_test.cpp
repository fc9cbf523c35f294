#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/units.hpp"
#include "support/fixtures.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

TablePoints conductivity_in(const std::string& bytes, const std::string& more = "") {
  const ScratchFile file("k.csv", bytes);
  return small_cavity({"alloy.conductivity={temperature: " + file.path() + more + "}"})
      .model.material.conductivity.solid.points();
}

Case with_wall_log(const std::string& bytes, const std::string& more) {
  const ScratchFile file("log.txt", bytes);
  return small_cavity(
      {"boundaries.x_max.thermal.ambient={time: " + file.path() + more + "}", "time.end=1"});
}

std::string warnings_of(const Case& input) {
  return fmt::format("{}", fmt::join(likely_slips(input), "\n"));
}

/// Of a file that gives no cause for a warning.
TablePoints wall_log_in(const std::string& bytes, const std::string& more = "") {
  const Case input = with_wall_log(bytes, more);
  EXPECT_EQ(warnings_of(input), "") << bytes;
  return input.model.walls[1].thermal.value.points;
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
           "800,27\n25,50.5", "25\t\t\t50.5\n800\t\t27", "T_C,k_kW_m_K\n25,0.0505\n800,0.027",
           std::string("25,50.5\n800,27\n\0\0\0", 18), "25,50.5\n25,50.5\n100,\n200,#N/A\n800,27",
           ",T,k\n,25,50.5\n,800,27", "T,k,note\n25,50.5,as cast\n800,27", utf16}) {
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

TEST(Tables, UnitsAreKnownInAnyUsualSpelling) {
  const std::vector<std::tuple<const char*, const char*, double>> spellings = {
      {"W/m\u00B7K", "W/(m K)", 1},
      {"W m\u207B\u00B9 K\u207B\u00B9", "W/(m K)", 1},
      {"W/m-K", "W/(m K)", 1},
      {"W/(m*\u00B0C)", "W/(m K)", 1},
      {"Btu/(hr ft degF)", "W/(m K)", 1.730735},
      {"cal/cm s C", "W/(m K)", 418.68},
      {"mW/cmK", "W/(m K)", 0.1},
      {"kJ/kg-K", "J/(kg K)", 1e3},
      {"Btu/lb/F", "J/(kg K)", 4186.8},
      {"g/(cm)^3", "kg/m3", 1e3},
      {"g/cc", "kg/m3", 1e3},
      {"lb/ft3", "kg/m3", 16.01846},
      {"N s/m2", "Pa s", 1},
      {"kg/ms", "Pa s", 1},
      {"poise", "Pa s", 0.1},
      {"MW/m2", "W/m2", 1e6},
      {"mW/m2", "W/m2", 1e-3},
      {"Watts per m^2 K", "W/(m2 K)", 1},
      {"Hrs", "s", 3600},
      {"msec", "s", 1e-3},
      {"wt. %", "wt%", 1},
      {"degrees Fahrenheit", "C", 5.0 / 9}};
  for (const auto& [given, unit, factor] : spellings)
    EXPECT_NEAR(find_conversion(given, unit).value_or(std::array{0.0, 0.0})[0] / factor, 1, 1e-6)
        << given;
  for (const char* wrong : {"J/mol/K", "W/m2", "kg", "of"})
    EXPECT_FALSE(find_conversion(wrong, "J/(kg K)") || find_conversion(wrong, "C")) << wrong;
}

// Each holds 100 C at the start and 150 C two minutes later.
TEST(Tables, HeadersAreReadInEveryLayout) {
  const char* graphtec = R"(Number,Date&Time,ms,CH1
NO.,Time,ms,degF
1,2024/01/05 10:00:00,0,+ 212
2,2024/01/05 10:01:59,1000,+ 302)";
  const char* hobo = R"x("Plot: 7"
"#","Date Time, GMT+00:00","Temp, °F (S/N: 1)","RH, %",Event
1,04.08.21 21:00:00,212,40,Logged
2,04.08.21 21:02:00,302,41)x";
  const char* campbell = R"(TOA5,Logger,CR6,7
TIMESTAMP,RECORD,BattV,Wall_Min
TS,RN,Volts,Deg F
,,Avg,Min
2021-06-18 21:00:00,7,13.2,212
2021-06-18 21:02:00,8,13.1,302)";
  const char* ta_instruments =
      "Run\t5\nSig1\tTime (min)\nSig2\tTemperature (K)\nStartOfData\n-3\t1\n0\t373.15\n2\t423.15";
  for (const char* bytes :
       {"Minutes,Temp \u00B0F\n0,212\n2,302",
        "\"Time, min\",\"Temperature, K\"\n0,373.15\n2,423.15",
        "time_min,Temp_degF\n0,212\n2,302",
        "Time (min) T (K)\n0 373.15\n2 423.15",
        "Time (min)  Mould wall (K)\n----------\n0 373.15\n2 423.15",
        "t/min,T/K\n# after pouring, by hand\n0,373.15\n2,423.15",
        "   time      wall\n  [min]       [K]\n      0    373.15\n      2    423.15",
        "\"Time\n(min)\",\"T\n(K)\"\n0,373.15\n2,423.15",
        "Elapsed (mm:ss),TempF\n00:00,212\n02:00,302",
        "t,T\n0 min,212 \u00B0F\n2 min,302 \u00B0F",
        "Scan,Time,101 (C)\n1,2024-03-01 10:00:00:250,100\n2,2024-03-01 10:02:00:250,150",
        "Time,T\n2024-03-31T01:59:00+01:00,100\n2024-03-31T03:01:00+02:00,150",
        "Date Time T\n29-Feb-2024 11:59:00 PM 100\n01-Mar-2024 12:01:00 AM 150",
        "Date/Time,Unit,Value\n8/21/13 1:00:00 PM,F,212\n8/21/13 1:02:00 PM,F,302",
        "Date/Time,Multimeter Temp (C)\n01/21  23:59:00,100\n01/22  00:01:00,150",
        "Elapsed_s,cDAQ1Mod1/ai0\n0,100\n120,150",
        "Time,Temperature,Viscosity\nmin,K,mu=kg/ms\n0,373.15,\n2,423.15,",
        "t_minutes_elapsed,temp_f_avg\n0,212\n2,302",
        "time,T\n1709287200,100\n1709287320,150",
        graphtec,
        hobo,
        campbell,
        ta_instruments}) {
    SCOPED_TRACE(bytes);
    expect_points(wall_log_in(bytes), {{0, 100}, {120, 150}});
  }
}

TEST(Tables, EachValueGoesWithItsOwnTimes) {
  const char* log = "time,A,time,B\n0,1,0,5\n1,2,10,6\n,,20,7";
  expect_points(wall_log_in(log, ", columns: A"), {{0, 1}, {1, 2}});
  expect_points(wall_log_in(log, ", columns: B"), {{0, 5}, {10, 6}, {20, 7}});
  expect_points(wall_log_in(log, ", columns: [time, B]"), {{0, 5}, {10, 6}, {20, 7}});
  expect_points(conductivity_in("rho_t,rho,k_t,k\n1,7800,25,50\n2,7700,800,27", ", columns: k"),
                {{25, 50}, {800, 27}});
}

TEST(Tables, MidnightShowsTheOrderOfADate) {
  for (const auto& [eve, morrow] : {std::pair{"04.08.21", "04.09.21"},
                                    {"04/08/2021", "05/08/2021"},
                                    {"21.04.08", "21.04.09"}}) {
    expect_points(wall_log_in(fmt::format("{0} 23:30;1\n{0} 23:45;2\n{1} 00:00;3", eve, morrow)),
                  {{0, 1}, {900, 2}, {1800, 3}});
  }
}

TEST(Tables, EveryGuessIsToldAndCanBeSettled) {
  struct Guess {
    const char *bytes, *warning, *settling;
    TablePoints settled;
  };
  const std::vector<Guess> guesses = {
      {"Time,T\n00:00,1\n00:02,2",
       "could be minutes and seconds",
       ", units: [\"mm:ss\", C]",
       {{0, 1}, {2, 2}}},
      {"time,Probe F\n0,32\n1,212", "'F' may be its unit", ", units: F", {{0, 0}, {1, 100}}},
      {"time,TC_F\n0,32\n1,212", "is taken for its unit", ", units: C", {{0, 32}, {1, 212}}},
      {"time;T, Reaumur\n0;1\n1;2", "'Reaumur' is no unit", ", units: C", {{0, 1}, {1, 2}}},
      {"the time in minutes and the wall\n0,1\n1,2",
       "do not fit the columns",
       ", units: [min, C]",
       {{0, 1}, {60, 2}}},
      {"All values are in kelvin\ntime,T\n0,273.15\n1,274.15",
       "line 1 speaks of another",
       ", units: K",
       {{0, 0}, {1, 1}}},
      {"time,T\n0,32\n1,212\nAll in \u00B0F",
       "line 4 speaks of another",
       ", units: F",
       {{0, 0}, {1, 100}}},
      {"Time x10 s,T\n0,1\n1,2", "power of ten", ", units: [10 s, C]", {{0, 1}, {10, 2}}},
      {"time;T\n0;1.550\n1;1.480",
       "could be thousands separators",
       ", units: 1000 C",
       {{0, 1550}, {1, 1480}}},
      {"time,T\n34:10.5,1\n34:11.5,2",
       "begins at 2050.5 s",
       ", units: [\"mm:ss\", C]",
       {{2050.5, 1}, {2051.5, 2}}},
      {"No,T\n1,5\n2,6", "may only count the rows", ", units: [min, C]", {{60, 5}, {120, 6}}},
      {"time,T\n44429.5,5\n44429.75,6", "dates in days", ", units: [d, C]", {{0, 5}, {21600, 6}}},
      {"3.1.2024 0:00,5\n3.2.2024 0:00,6",
       "is not certain",
       ", units: [m/d/y, C]",
       {{0, 5}, {86400, 6}}}};
  for (const auto& [bytes, warning, settling, settled] : guesses) {
    SCOPED_TRACE(bytes);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, warning, warnings_of(with_wall_log(bytes, "")));
    expect_points(wall_log_in(bytes, settling), settled);
  }
}

TEST(Tables, ALoggerMayBeFasterThanItsClock) {
  const Case input = with_wall_log("time,T\n10:00:00,1\n10:00:00,2\n10:00:01,3", "");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "spread evenly", warnings_of(input));
  expect_points(input.model.walls[1].thermal.value.points, {{0, 1}, {0.5, 2}, {1, 3}});
}

TEST(Tables, RowsThatAreDroppedAreNamed) {
  const std::vector<std::pair<const char*, const char*>> rows = {
      {"1,-9999", "open sensor is taken as a gap, on line 3"},
      {"1,9.9E+37", "open sensor"},
      {"1,OPEN", "open sensor"},
      {"1,", "one of the two cells is empty: line 3"},
      {"door opened", "unlike the other rows: line 3"}};
  for (const auto& [row, warning] : rows) {
    const Case input = with_wall_log(fmt::format("time,T\n0,20\n{}\n2,30", row), "");
    EXPECT_PRED_FORMAT2(testing::IsSubstring, warning, warnings_of(input));
    expect_points(input.model.walls[1].thermal.value.points, {{0, 20}, {2, 30}});
  }
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "other rows: line 2",
                      warnings_of(with_wall_log(std::string("0,7\n1,\0\0 2,6\n3,5", 16), "")));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "several tables",
                      warnings_of(with_wall_log("time,T\n0,1\n1,2\n2,3\ntime,T (K)\n3,300", "")));
  for (const auto& [bytes, warning] :
       {std::pair{"time,A,B\n0,1,2\n1,2\n2,1,2", "cells are missing on line 3"},
        {"0,7\n1,6\n2;5", "other rows: line 3"},
        {"0;7\n1,6\n2,5", "other rows: line 1"},
        {"O,7\n1,6\n2,5", "other rows: line 1"},
        {"0,70.5\n1,65.5\n2,60.5\n3,5", "may be cut short"}}) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, warning,
                        warnings_of(with_wall_log(bytes, ", columns: 2")));
  }
  expect_points(wall_log_in("time,T\n0,998\n1,999\ntime,T\n2,999.9"),
                {{0, 998}, {1, 999}, {2, 999.9}});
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
      {"T;k\n25;50\n950;30\n1.050;27", "k.csv:4: '1.050' is ambiguous"},
      {"T (K),k\nC,W/mK\n25,50\n800,27", "the unit 'C' contradicts"},
      {"T,k_J_molK\n25,50\n800,27", "is in 'J/molK'"},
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
