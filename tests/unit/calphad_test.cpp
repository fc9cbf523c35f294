// One path of Al-Cu, written as each program would export it. The samples are made here.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/fixtures.hpp"
#include "support/meshes.hpp"

namespace ingot::test {
namespace {

constexpr std::array<std::array<double, 3>, 4> al_cu_path = {
    {{645, 1, 4.5}, {630, 0.4, 9.5}, {600, 0.2, 17}, {548, 0.09, 33}}};

double molar_mass(double percent) { return 100 / (percent / 63.546 + (100 - percent) / 26.982); }

/// Fills in a row's {c} Celsius, {k} kelvin, {g} liquid and {s} solid by mass, {f} and {n} by
/// moles, {w} and {p} Cu as mass fraction and percent, {x} Cu and {y} Al by moles, and {percent}.
std::string rows_as(const std::string& pattern, const std::string& between = "\n") {
  Settings rows;
  for (const auto& [celsius, fraction, copper] : al_cu_path) {
    const double moles = fraction * molar_mass(4.5) / molar_mass(copper);
    const double x = copper / 100 * molar_mass(copper) / 63.546;
    rows.push_back(
        fmt::format(fmt::runtime(pattern), fmt::arg("c", celsius), fmt::arg("k", celsius + 273.15),
                    fmt::arg("g", fraction), fmt::arg("s", 1 - fraction), fmt::arg("f", moles),
                    fmt::arg("n", 1 - moles), fmt::arg("w", copper / 100), fmt::arg("p", copper),
                    fmt::arg("x", x), fmt::arg("y", 1 - x), fmt::arg("percent", 100 * fraction)));
  }
  return fmt::format("{}", fmt::join(rows, between));
}

Case with_export(const std::string& text, const std::string& choices = "") {
  const ScratchFile file("export.txt", text);
  return small_cavity(
      {"alloy={preset: Al-4.5Cu}",
       "alloy.freezing_path=" +
           (choices.empty() ? file.path() : "{file: " + file.path() + ", " + choices + "}")});
}

/// Freezes a cell from row to row, in steps of any size.
void expect_retraced(const Case& input, bool with_copper) {
  ASSERT_EQ(input.alloy.named_solutes.size(), with_copper ? 1 : 0);
  const Closure& closure = *input.model.closure;
  LoneCell cell(input.model.material.solutes);
  closure.cool_to(cell.cells(), 0, 700, 1);
  for (const auto& [celsius, fraction, copper] : al_cu_path) {
    const double from = cell.enthalpy;
    for (const double share : {0.1, 0.7, 1.0}) {
      double capacity = 0;
      cell.enthalpy = std::lerp(from, input.model.material.enthalpy(celsius, fraction), share);
      closure.equilibrate(cell.cells().as_const(), cell.cells(), &capacity, {0, 1});
    }
    EXPECT_NEAR(cell.temperature, celsius, 1e-7);
    EXPECT_NEAR(cell.liquid[0], with_copper ? copper : 0, 1e-7);
  }
  EXPECT_NEAR(closure.landmarks().solidus, 548, 1e-7);
}

std::string scheil_json(const std::string& liquid) {
  return fmt::format(
      R"({{"temperatures": [{}, 821.15], "fraction_solid": [{}, 1.0], {}, "converged": false}})",
      rows_as("{k}", ","), rows_as("{n}", ","), liquid);
}

TEST(Calphad, EveryLayoutGivesTheSamePath) {
  const std::string pycalphad =
      R"x(,Temperature (K),NP(LIQUID),NP(FCC_A1),"X(FCC_A1,CU)","X(LIQUID,AL)","X(LIQUID,CU)")x";
  const std::string region =
      " Phase Region for:\n     LIQUID\n     FCC_A1\n col-1=T, col-2=BP(LIQUID), "
      "col-3=W(LIQUID,CU),\n";
  const Settings exports = {
      pycalphad + "\n0,1000,1,0,,,\n" + rows_as("1,{k},{f},{n},0.01,{y},{x}") + "\n5,821.15,0,1,,,",
      scheil_json(fmt::format(
          R"("phase_compositions": {{"FCC_A1": {{"CU": [0]}}, "LIQUID": {{"AL": [{}, NaN], "CU": [{}, NaN]}}}})",
          rows_as("{y}", ","), rows_as("{x}", ","))),
      "\n" + region + rows_as("  {k:.10E}  {g:.10E}  {w:.10E}") + "\n\n" + region +
          "  8.2115E+02  0.0  0.0\n",
      "Temperature [\u00B0C]\tMass fraction of solid\tMass percent Cu in LIQUID\n" +
          rows_as("{c}\t{s}\t{p}"),
      "T\tphase_name\tf(@Liquid)\tx(Al@Liquid)\tx(Cu@Liquid)\nK\t\tmole/mole\tmole/mole\tmole/"
      "mole\n" +
          rows_as("{k}\tLiquid+Fcc\t{f}\t{y}\t{x}"),
      "T\tfs\tw(Cu@Liquid)\nC\t\t%\n" + rows_as("{c}\t{s}\t{p}")};
  for (const std::string& text : exports) {
    SCOPED_TRACE(text);
    expect_retraced(with_export(text), true);
  }
  expect_retraced(with_export(scheil_json(fmt::format(R"("x_liquid": {{"CU": [{}, NaN]}})",
                                                      rows_as("{x}", ","))),
                              "solvent: al"),
                  true);
  expect_retraced(with_export("a;b;c;d\n" + rows_as("{x};{s};{k};7"),
                              "temperature: c, temperature_unit: kelvin, solid_fraction: 2, "
                              "liquid: {Cu: a}, composition_unit: mole_fraction, solvent: Al"),
                  true);
}

TEST(Calphad, CurvesNeedNoSolute) {
  const Settings exports = {
      rows_as("{c},{g}"), rows_as("{c} {s}"),
      "T (C)\tPhases vol%-LIQUID-1.0(C/s)\tDensity (g/(cm)^3)-TOTAL-1.0(C/s)\n" +
          rows_as("{c}\t{percent}\t2.5"),
      "$PROLOG\n XTEXT MASS FRACTION OF SOLID\n YTEXT TEMPERATURE_KELVIN\nBLOCK X=C1; Y=C2;\n" +
          rows_as(" {s} {k} M") + "\nBLOCKEND\n"};
  for (const std::string& text : exports) {
    SCOPED_TRACE(text);
    expect_retraced(with_export(text), false);
  }
}

TEST(Calphad, ThermoCalcsRegionsAndLegendsAreNoRows) {
  const std::string regions =
      " col-1=TC, col-2=BPW(LIQUID), col-3=W(LIQUID,CU),\n 700 1 0.045\n\n Phase Region for:\n "
      "LIQUID#1\n FCC_A1\n"
      " col-1=TC, col-2=BPW(FCC_A1), col-3=BPW(LIQUID#1), col-4=W(FCC_A1,CU),\n "
      "col-5=W(LIQUID#1,CU),\n" +
      rows_as(" {c} {s} {g} 0.01\n   {w}") +
      "\n\n col-1=TC, col-2=BPW(FCC_A1), col-3=W(FCC_A1,CU),\n 548 1 0.05\n 500 1 0.04\n";
  expect_retraced(with_export(regions), true);
  const auto curve = [](const std::string& symbol, const std::string& row) {
    return "$ PLOTTED COLUMNS ARE : T-273.15 and " + symbol +
           "\nCLIP ON\n 6.0E+02 0.5 MWA'1\nCLIP OFF\n 1.522E+01 1.422E+01 MVA'  1: LIQUID\nCLIP "
           "ON\n" +
           rows_as(row) + "\n";
  };
  const auto plot = [](const std::string& title, const std::string& curves) {
    return "PROLOG 1\n XSCALE 548 645\n XTEXT TEMPERATURE_CELSIUS\n YTEXT " + title +
           "\nDATASET 1\nBLOCK X=C1; Y=C2;\n" + curves + "BLOCKEND\n";
  };
  const ScratchFile second("liquid.exp", plot("W(*,*)", curve("W(FCC_A1,CU)", " {c} 0.01") +
                                                            curve("W(LIQUID,CU)", " {c} {w}")));
  expect_retraced(with_export(plot("Mass fraction of liquid", curve("BL", " {c} {g}")),
                              "compositions: " + second.path()),
                  true);
  expect_retraced(with_export(plot("Mass fraction of phase(s)",
                                   " $ Y-AXIS: col-1=BS00701, $\n" + curve(" col- 1", " {c} {s}"))),
                  false);
  expect_retraced(with_export(plot("BPW(*)", curve("BPW(FCC_A1)", " {c} {s}") +
                                                 curve("BPW(LIQUID)", " {c} {g}"))),
                  false);
}

TEST(Calphad, AColumnIsASoluteOnlyOnGoodEvidence) {
  for (const std::string& text : {"T,fs,k,cp\n" + rows_as("{c},{s},34,700"),
                                  "T,fl,S,H,Pr\n" + rows_as("{c},{g},78,19000,0.02"),
                                  "T(C),LIQUID,AL\n" + rows_as("{c},{percent},{s}e2"),
                                  "Temperature (K)  Liquid fraction\n" + rows_as("{k} {g}")}) {
    SCOPED_TRACE(text);
    expect_retraced(with_export(text), false);
  }
  for (const std::string& text :
       {"T,fl,Cu\n" + rows_as("{c},{g},{p}"),
        "T,fl,Mass percent Cu in LIQUID\n" + rows_as("{c},{percent}%,{p}%"),
        "T\tS\tfw(@LIQUID)\tw(CU@LIQUID)\tfw(@BCC)\nK\tJ/(mole K)\t\t%\t\n" +
            rows_as("{k}\t78\t{g}\t{p}\t")}) {
    SCOPED_TRACE(text);
    expect_retraced(with_export(text), true);
  }
  EXPECT_EQ(with_export("T,fl,C\n" + rows_as("{c},{g},{p}")).alloy.named_solutes.at(0).name, "C");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "is not taken for the element P",
                      likely_slips(with_export("T,fl,P\n" + rows_as("{c},{g},1.01"))).at(0));
}

TEST(Calphad, JMatProKeepsTheCompositionsInASecondFile) {
  const std::string compositions = "''\t'CU'\t\n" + rows_as("{c}\t{p}\t");
  const ScratchFile second("liquid.dat", compositions);
  expect_retraced(with_export("''\t'LIQUID'\t'AL'\t\n" + rows_as("{c}\t{percent}\t1\t"),
                              "compositions: " + second.path()),
                  true);
  expect_error([&] { with_export("''\t'CU'\t'MG'\n" + rows_as("{c}\t{p}\t1")); },
               "a file of compositions alone");
  expect_error([&] { with_export(compositions); }, "a file of compositions alone");
}

TEST(Calphad, DoubtsEarnAWarning) {
  const std::string told =
      fmt::format("{}", fmt::join(likely_slips(with_export(scheil_json(fmt::format(
                                      R"("x_liquid": {{"CU": [{}]}})", rows_as("{x}", ","))))),
                                  "\n"));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "Name the solvent", told);
  EXPECT_PRED_FORMAT2(
      testing::IsSubstring, "several columns",
      likely_slips(with_export("T,fs (lever),fs (Scheil)\n" + rows_as("{c},{s},{s}"))).at(0));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "it stops with 9% liquid",
                      likely_slips(with_export(rows_as("{c},{g}"))).at(0));
  expect_error([] { with_export("T,fl\n700,1\n700,1\n600,0\n600,1\n500,0\n500,0.7"); },
               "several alloys");
  expect_error([] { with_export(R"({"temperatures": 3})"); }, "not a result of pycalphad");
}

}  // namespace
}  // namespace ingot::test
