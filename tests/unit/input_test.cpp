#include <fmt/format.h>

#include "formats/text.hpp"
#include "input/keys.hpp"
#include "input/quantity.hpp"
#include "input/shipped.hpp"
#include "input/study.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

std::string clean() {
  return R"(alloy:
  preset: Sn-10Pb
  dendrite_arm_spacing: 65e-6
domain:
  size: [0.05, 0.06]
  cells: [10, 12]
initial:
  temperature: 216
boundaries:
  x_min: {flow: free_slip, thermal: {type: convection, h: 400, ambient: 25}}
  x_max: {flow: free_slip, thermal: {type: convection, h: 400, ambient: 25}}
time:
  step: 0.005
)";
}

Case parsed(const std::string& bytes) {
  return parse_case(decode_text(bytes, "case.yaml"), "case.yaml");
}
std::string edited(const std::string& from, const std::string& to) {
  return replace_all(clean(), from, to);
}

void expect_as_clean(const std::string& bytes) {
  EXPECT_EQ(to_yaml(parsed(bytes).resolved), to_yaml(parsed(clean()).resolved));
}

std::string widened(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii)
    bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

TEST(Input, EncodingsAndLineEndsChangeNothing) {
  expect_as_clean("\xEF\xBB\xBF" + clean());
  expect_as_clean(edited("\n", "\r\n"));
  expect_as_clean(edited("\n", "\r"));
  expect_as_clean(edited("\n", " \t\n"));
  expect_as_clean("\xFF\xFE" + widened(edited("\n", "\r\n"), false));
  expect_as_clean("\xFE\xFF" + widened(clean(), true));
  expect_as_clean(widened(clean(), false));
  expect_as_clean(
      "# 25 \xB0"
      "C, caf\xE9\n" +
      edited("65e-6", "65 \xB5m"));
}

TEST(Input, SpellingsAndUnitsChangeNothing) {
  const std::vector<std::pair<std::string, std::string>> variants = {{"alloy", "ALLOY"},
                                                                     {"Sn-10Pb", "SN-10pb"},
                                                                     {"free_slip", "Free-Slip"},
                                                                     {"x_min", "X_Min"},
                                                                     {"convection", "CONVECTION"},
                                                                     {"0.005", "5e-3"},
                                                                     {"0.005", "5.0d-3"},
                                                                     {"0.005", "5 ms"},
                                                                     {"0.005", "'+.005'"},
                                                                     {"0.06]", "60 mm]"},
                                                                     {"0.05,", "5cm,"},
                                                                     {"65e-6", "65 um"},
                                                                     {"216", "489.15 K"},
                                                                     {"216", "216 \u00B0C"},
                                                                     {"400", "0.4 kW/m^2/K"},
                                                                     {"[10,", "[1e1,"}};
  for (const auto& [from, to] : variants) expect_as_clean(edited(from, to));
}

TEST(Input, AnchorsAndMergesWork) {
  const std::string wall = "{flow: free_slip, thermal: {type: convection, h: 400, ambient: 25}}";
  expect_as_clean("x-wall: &wall " + wall + "\n" + edited(wall, "*wall"));
  expect_as_clean("x-wall: &wall " + replace_all(wall, "free", "no") + "\n" +
                  edited(wall, "{<<: *wall, flow: free_slip}"));
}

TEST(Input, MistakesNameTheFileTheLineAndTheCause) {
  const std::vector<std::array<std::string, 3>> mistakes = {
      {"cells", "cels", "case.yaml:6: domain.cels: unknown key; did you mean 'cells'?"},
      {"free_slip", "freeslip",
       "case.yaml:10: boundaries.x_min.flow: 'freeslip' is not a choice here; did you mean "
       "'free_slip'?"},
      {"convection", "convektion", "did you mean 'convection'?"},
      {"Sn-10Pb", "Sn10Pb", "did you mean 'Sn-10Pb'?"},
      {"step: 0.005", "step: 0.005\n  step: 1",
       "case.yaml:14: duplicate key 'step', first given at case.yaml:13"},
      {"step: 0.005", "step: 0.005\n  STEP: 1", "case.yaml:14: time.STEP: duplicate key"},
      {"  step", "\tstep", "case.yaml:13: this line is indented with a tab"},
      {"0.005", "0,005", "decimal comma"},
      {"[0.05, 0.06]", "[0,05, 0,06]", "decimal comma"},
      {"h: 400", "h: 400,5", "decimal comma"},
      {"0.005", ".nan", "time.step: '.nan' is not a number"},
      {"65e-6", "NaN", "'NaN' is not a finite number"},
      {"65e-6", "1e999", "not a finite number"},
      {"0.005", "", "time.step: the value is missing"},
      {"0.005", "5 mm", "a unit that fits here: s, sec, "},
      {"0.005", "-1", "it must be above 0"},
      {"[10, 12]", "[10.5, 12]", "not a whole number"},
      {"[10, 12]", "[10, 12, 3]", "expected 2 entries"},
      {"[10, 12]", "[10, 12", "not valid YAML"},
      {"h: 400, ", "", "'h' is missing"},
      {"h: 400", "h:400", "a space after the colon"},
      {"x_max", "z_max", "case.yaml:11: boundaries.z_max: a 2D case has no z walls"},
      {"time:", "---\ntime:", "a second YAML document"}};
  for (const auto& mistake : mistakes)
    expect_error([&] { parsed(edited(mistake[0], mistake[1])); }, mistake[2]);
  expect_error([] { parsed(""); }, "a case is a YAML map");
  expect_error([] { parsed(std::string("\x89HDF\r\n\0\0\1", 9)); }, "not a text file");
}

TEST(Input, ImpossibleCasesAreRefused) {
  const std::string chill = ", thermal: {type: flux, value: -1}}";
  const std::vector<std::array<std::string, 2>> cases = {
      {"alloy.liquidus_slope=1.286",
       "alloy.liquidus_slope: 1.286 is out of range: it must be below 0"},
      {"alloy.liquidus_slope=-128.6", "under absolute zero"},
      {"alloy.concentration=40", "beyond the eutectic"},
      {"alloy.partition_coefficient=1", "out of range"},
      {"output.probes.E=[25, 30]", "outside the box"},
      {"output.lines={../up: {from: [0, 0], to: [0, 0.01]}}", "becomes a file name"},
      {"boundaries.y_min.flow=periodic", "periodic must be set on y_max too"},
      {"boundaries.x_min.thermal={type: flux, value: 1}", "takes no thermal condition"},
      {"boundaries.x_max.thermal.h=[[5, 1], [5, 2]]", "must increase"},
      {"boundaries.x_max.thermal.rate=1", "unknown key for type convection"},
      {"boundaries.x_max.thermal.ambient=190", "can never solidify"},
      {"boundaries={}", "can never solidify"},
      {"boundaries.y_min.patches=[{from: 0, to: 0.02" + chill + ", {from: 0.01, to: 0.03" + chill +
           "]",
       "overlaps"},
      {"boundaries.y_min.patches=[{from: 0, to: 0.2" + chill + "]", "is not on the wall"},
      {"domain.grading=[2, 1]", "expected 1, {min: r}"},
      {"domain.grading=[[0, 0.05], 1]", "12 cells need 13 face coordinates"},
      {"initial.temperature=20", "starts solid"},
      {"initial.temperature=230 - 50*z", "'z' is unknown"},
      {"initial.temperature=230 - sin(y", "not a valid formula"},
      {"initial.temperature=230 + 0,5*x", "decimal comma"},
      {"initial.temperature=230 + (x=0)", "compare with '=='"},
      {"initial.temperature=230 + sqrt(-x)", "nan at (0.002083, 0.002143) m"},
      {"initial.temperature=liqidus", "did you mean 'liquidus'?"},
      {"initial.concentration=10 + 1000*y", "must be between 0 and 38.1 wt%"},
      {"initial.concentration=40", "beyond the eutectic"},
      {"initial={from: a.h5, temperature: 230}", "cannot be given too"},
      {"initial.perturbation={type: random, amplitude: 2}", "up to 0.5"},
      {"gravity=-9.81", "acts downward"},
      {"solver.preset=fats", "did you mean 'fast'?"},
      {"time", "key.path=value"}};
  for (const auto& each : cases) expect_error([&] { small_cavity({each[0]}); }, each[1]);
}

TEST(Input, LimitsHold) {
  std::string bomb = "x-0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n";
  for (int n = 1; n < 12; ++n)
    bomb += fmt::format("x-{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}]\n", n, n - 1);
  expect_error([&] { parsed(bomb + clean()); }, "limit of 200000 values");
  expect_error([] { parsed("a: " + std::string(5000, '[') + std::string(5000, ']')); },
               "limit of 32 levels");
  expect_error([] { parsed("a: &a [*a]"); }, "a value that holds it");
  expect_error([] { read_text("/dev/zero"); }, "limit of 4 MiB");
  expect_error([] { small_cavity({"domain={size: [1, 1, 1], cells: [1e5, 1e5, 1e5]}"}); },
               "past the limit");
}

TEST(Input, LikelySlipsEarnAWarningUnlessTheUnitIsGiven) {
  const std::vector<std::array<std::string, 3>> slips = {
      {"alloy.concentration=0.1", "alloy.concentration=0.1 wt%", "write 10"},
      {"initial.temperature=492.29", "initial.temperature=492.29 C", "kelvin"},
      {"boundaries.y_min.thermal={type: convection, h: 1, ambient: 298}", "time.end=1", "kelvin"},
      {"domain.size=[50, 60]", "domain.size=[50 m, 60 m]", "millimetres"},
      {"alloy.dendrite_arm_spacing=65", "alloy.dendrite_arm_spacing=65 um", "micrometres"}};
  for (const auto& [slip, meant, hint] : slips) {
    const std::vector<std::string> warnings = likely_slips(small_cavity({slip}));
    ASSERT_EQ(warnings.size(), 1U) << slip;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, hint, warnings[0]);
    EXPECT_TRUE(likely_slips(small_cavity({meant})).empty());
  }
}

TEST(Input, AChannelWidthMustSuitTheGrid) {
  expect_error([] { small_cavity({"numerics.channel_width=2"}); }, "wider than the box");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "less than the narrowest cell",
                      likely_slips(small_cavity({"numerics.channel_width=1 mm"})).at(0));
  EXPECT_TRUE(likely_slips(small_cavity({"numerics.channel_width=10 mm"})).empty());
}

TEST(Input, SettingsWithoutEffectEarnAWarning) {
  const std::vector<Settings> idle = {
      {"time.step=1", "time.tolerance=0.001"},
      {"time.step=1", "time.max_step=2"},
      {"alloy.concentration=0", "alloy.liquid_diffusivity=1e-9"},
      {"alloy.concentration=0", "alloy.microsegregation=scheil"},
      {"alloy.concentration=0", "alloy.partition_coefficient=0.3"},
      {"gravity=0", "numerics.momentum=minimal"},
      {"numerics.convection=upwind", "numerics.channel_width=1 mm"},
      {"gravity=0", "alloy.permeability_factor=[1, 2]"},
      {"gravity=0", "boundaries.y_max.flow=free_slip"},
      {"alloy={preset: Ga, thermal_expansion: 0}", "gravity=5"},
      {"time.end=1", "initial.perturbation={type: centerline, factor: 1}"},
      {"time.end=1", "boundaries.y_max.thermal={type: convection, h: 0, ambient: 25}"},
      {"time.end=1", "output.times=[0.5, 2]"},
      {"time.end=1", "checkpoint.interval=2"}};
  for (const Settings& settings : idle) {
    const std::vector<std::string> warnings = likely_slips(small_cavity(settings));
    ASSERT_EQ(warnings.size(), 1U) << settings[1];
    EXPECT_PRED_FORMAT2(testing::IsSubstring, settings[1].substr(0, settings[1].find('=')),
                        warnings[0]);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "has no effect", warnings[0]);
    const Case clean = small_cavity({settings[0]});
    EXPECT_TRUE(likely_slips(clean).empty()) << settings[0];
    EXPECT_TRUE(likely_slips(parsed(to_yaml(clean.resolved))).empty()) << settings[0];
  }
}

TEST(Input, ALongRunIsWarnedOfItsSnapshotsAndAutoGivesAFewDozen) {
  const std::vector<std::string> warnings = likely_slips(small_cavity({"time.end=1 d"}));
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "1728 of them; `output.interval: auto`", warnings[0]);
  Random random(5);
  for (int trial = 0; trial < 50; ++trial) {
    const double end = random.log_between(1e-6, 1e12);
    const Case input = small_cavity({fmt::format("time.end={}", end), "output.interval=auto"});
    EXPECT_NEAR(end / input.output.interval.value_or(0), 35, 15) << end;
  }
}

TEST(Input, WallsThatRuleOutASteadyStateAreRefused) {
  const auto with = [](const char* wall) {
    return small_cavity(
        {"time.end=steady", "boundaries.x_max.thermal={type: flux, value: 6}", wall});
  };
  expect_error([&] { with("boundaries.y_min.thermal={type: flux, value: -6}"); },
               "add up to 0.06 W/m");
  expect_error([&] { with("boundaries.y_min.thermal={type: temperature, value: 200, rate: 1}"); },
               "never becomes steady");
  EXPECT_NO_THROW(with("boundaries.y_min.thermal={type: flux, value: -7.2}"));
}

TEST(Input, ShippedCasesAreCleanAndResolveToThemselves) {
  for (const ShippedFile& file : shipped_files("cases")) {
    const Case input = parse_case(file.text, file.name);
    EXPECT_TRUE(likely_slips(input).empty()) << file.name;
    EXPECT_TRUE(differences(input.resolved, parsed(to_yaml(input.resolved)).resolved).empty())
        << file.name;
  }
}

TEST(Input, EveryKeyIsDescribed) {
  for (const Key& key : case_keys()) {
    EXPECT_TRUE(key.description.ends_with('.')) << key.path;
    EXPECT_FALSE(key.accepted().empty()) << key.path;
  }
}

TEST(Input, CoordinatesMayBeSharesAndPathsMayHaveIndices) {
  const Case input = small_cavity(
      {"domain={origin: [1, 2, 3], size: [0.1, 0.2, 0.4], cells: [4, 4, 4]}",
       "domain.size[1]=100 mm", "output.probes.P=[50%, 100 %, 3.1]", "output.probes.P[2]=25%",
       "boundaries.y_min.patches=[{from: [0%, 50%], to: [10%, 2, 75%], thermal: adiabatic}]"});
  EXPECT_EQ(input.output.probes[0].position, (Point{1.05, 2.1, 3.1}));
  EXPECT_DOUBLE_EQ(input.model.walls[2].patches[0].from[2], 3.2);
  EXPECT_DOUBLE_EQ(input.model.walls[2].patches[0].to[2], 3.3);
  const Case flat =
      small_cavity({"boundaries.x_max.patches=[{from: 50%, to: 100%, thermal: adiabatic}]"});
  EXPECT_DOUBLE_EQ(flat.model.walls[1].patches[0].from[1], 0.03);
  expect_error([] { small_cavity({"domain.size[2]=1"}); }, "past the end");
  expect_error([] { small_cavity({"gravity[0]=1"}); }, "no list");
  expect_error([] { small_cavity({"domain.size[0]=50%"}); }, "a unit that fits");
}

TEST(Input, DurationsAreRead) {
  EXPECT_EQ(parse_duration("3h30m", ""), 12600);
  EXPECT_EQ(parse_duration("1.5 min", ""), 90);
  EXPECT_EQ(parse_duration("1-02:00:30", ""), 93630);
  EXPECT_EQ(parse_duration("45", ""), 45);
  for (const auto& [text, seconds] : std::map<std::string, double>{{"10 d", 864000},
                                                                   {"10d", 864000},
                                                                   {"1d12h", 129600},
                                                                   {"1h30m", 5400},
                                                                   {"1d3", 1000},
                                                                   {"1d3 s", 1000}}) {
    EXPECT_EQ(small_cavity({"time.end=" + text}).time.end, seconds) << text;
  }
  for (const char* bad : {"", "3h30", "soon", "-5", "1:30", "5 mm"}) {
    expect_error([&] { parse_duration(bad, "--max-wall-time"); }, "is not a duration");
  }
}

TEST(Input, AStudyIsItsListTimesItsProduct) {
  const auto read = [](const std::string& name) { return read_file_or_shipped(name, "cases"); };
  const std::string text = R"(base: sn10pb_cavity
members: [{name: a}, {name: b, set: {gravity: 1}}]
product: {domain.cells: [[5, 6], [10, 12]], time.step: [0.1, auto]})";
  const std::vector<Member> members = parse_study({"study.yaml", text}, read, {"time.end=3"});
  ASSERT_EQ(members.size(), 8U);
  EXPECT_EQ(members[6].name, "b_cells-10_12_step-0.1");
  EXPECT_EQ(members[6].input.model.gravity[1], -1);
  EXPECT_EQ(members[6].input.domain.cells(1), 12);
  EXPECT_EQ(members[6].input.time.end, 3);
  expect_error(
      [&] {
        parse_study({"study.yaml", replace_all(text, "gravity", "gravty")}, read, {});
      },
      "study.yaml:2");
  for (const ShippedFile& file : shipped_files("cases/studies"))
    EXPECT_GT(parse_study(file, read, {}).size(), 1U);
}

}  // namespace
}  // namespace ingot::test
