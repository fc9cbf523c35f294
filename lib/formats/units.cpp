#include "formats/units.hpp"

#include <algorithm>
#include <map>
#include <regex>

#include "formats/compound_units.hpp"
#include "formats/text.hpp"

namespace ingot {
namespace {

struct Conversion {
  const char* name;
  double factor;
  double offset = 0;
};

/// What else is accepted for each unit of the key table.
const std::map<std::string, std::vector<Conversion>>& conversions() {
  static const std::map<std::string, std::vector<Conversion>> table = {
      {"m",
       {{"cm", 1e-2},
        {"mm", 1e-3},
        {"um", 1e-6},
        {"micron", 1e-6},
        {"nm", 1e-9},
        {"in", 0.0254},
        {"ft", 0.3048}}},
      {"s",
       {{"sec", 1},
        {"seconds", 1},
        {"minutes", 60},
        {"hours", 3600},
        {"ms", 1e-3},
        {"us", 1e-6},
        {"min", 60},
        {"h", 3600},
        {"d", 86400},
        {"day", 86400},
        {"days", 86400}}},
      {"C",
       {{"degC", 1},
        {"K", 1, -273.15},
        {"F", 5.0 / 9, -160.0 / 9},
        {"degF", 5.0 / 9, -160.0 / 9},
        {"R", 5.0 / 9, -273.15}}},
      {"wt%", {{"%", 1}, {"ppm", 1e-4}, {"mass fraction", 100}}},
      {"", {{"%", 0.01}, {"-", 1}, {"1", 1}, {"fraction", 1}, {"wt%", 0.01}, {"mass fraction", 1}}},
      {"1/wt%", {{"1/%", 1}}},
      {"K/wt%", {{"C/wt%", 1}, {"K/%", 1}}},
      {"1/K", {{"1/C", 1}, {"K-1", 1}}},
      {"K/s",
       {{"C/s", 1},
        {"K/min", 1.0 / 60},
        {"C/min", 1.0 / 60},
        {"K/h", 1.0 / 3600},
        {"K/d", 1.0 / 86400}}},
      {"kg/m3", {{"g/cm3", 1e3}}},
      {"J/kg", {{"kJ/kg", 1e3}, {"J/g", 1e3}}},
      {"J/(kg K)", {{"kJ/(kg K)", 1e3}, {"J/(g K)", 1e3}, {"J kg-1 K-1", 1}, {"J/(kg C)", 1}}},
      {"W/(m K)", {{"W m-1 K-1", 1}, {"W/(m C)", 1}, {"W/(cm K)", 100}}},
      {"Pa s", {{"mPa s", 1e-3}, {"cP", 1e-3}, {"kg/(m s)", 1}}},
      {"m2/s", {{"cm2/s", 1e-4}, {"mm2/s", 1e-6}}},
      {"m/s",
       {{"cm/s", 1e-2},
        {"mm/s", 1e-3},
        {"um/s", 1e-6},
        {"m/min", 1.0 / 60},
        {"cm/min", 1e-2 / 60},
        {"mm/min", 1e-3 / 60},
        {"mm/h", 1e-3 / 3600}}},
      {"m/s2", {{"g", 9.81}}},
      {"T", {{"tesla", 1}, {"mT", 1e-3}, {"uT", 1e-6}, {"gauss", 1e-4}}},
      {"Hz", {{"kHz", 1e3}, {"1/s", 1}}},
      {"S/m", {{"MS/m", 1e6}, {"kS/m", 1e3}}},
      {"N/m3", {{"kN/m3", 1e3}}},
      {"W", {{"kW", 1e3}, {"MW", 1e6}}},
      {"W/m3", {{"kW/m3", 1e3}, {"MW/m3", 1e6}, {"W/cm3", 1e6}}},
      {"W/m2", {{"kW/m2", 1e3}, {"W/cm2", 1e4}}},
      {"W/(m2 K)", {{"kW/(m2 K)", 1e3}, {"W m-2 K-1", 1}, {"W/(m2 C)", 1}}},
  };
  return table;
}

/// In lower case and ASCII, with symbols for words: "w/m^2 c" from "Watt per m² deg. C".
std::string symbolic(std::string unit) {
  // clang-format off
  static const std::vector<std::pair<const char*, const char*>> letters = {
    {"\u00B5S", "usiemens"}, {"\u00B5", "u"}, {"\u03BC", "u"}, {"\u00B9", "1"}, {"\u00B2", "2"}, {"\u00B3", "3"}, {"\u207B", "-"}, {"\u2212", "-"},
    {"\u00C2\u00B0", ""}, {"\u00B0", ""}, {"\u00BA", ""}, {"\u02DA", ""}, {"\uFFFD", ""}, {"\u2103", "C"}, {"\u2109", "F"}, {"\u212A", "K"},
    {"\u00B7", " "}, {"\u22C5", " "}, {"\u2219", " "}, {"_", " "}, {"**", "^"}, {"{", ""}, {"}", ""}, {"MW", "megaw"}, {"MJ", "megaj"}, {"MPa", "megapa"}};
  static const std::vector<std::pair<std::regex, const char*>> words = [] {
    const std::vector<std::pair<const char*, const char*>> patterns = {
      {R"(\b(?:deg(?:rees?|s)?|grad)[. ]*(?=[cfkr]))", ""}, {R"(^[*?] ?(?=[cf]$)|^o(?=c$))", ""}, {R"(^([cfk]) ?deg$)", "$1"},
      {R"(\b(celsius|celcius|centigrade)\b)", "c"}, {R"(\bfah?renheit\b)", "f"}, {R"(\bkelvins?\b)", "k"}, {R"(\brankine\b)", "r"},
      {R"(\bmilli ?)", "m"}, {R"(\bmicro ?(?=[sm]))", "u"}, {R"(\bcenti ?(?=m))", "c"},
      {R"(\b([mu]?)se[ck](onds?|s|unden|ondes)?\b|\bsegundos\b)", "$1s"}, {R"(\bmin(utes?|s|uten|utos|uti)\b)", "min"}, {R"(\b(h(ours?|rs?|oras|eures)|stunden)\b)", "h"},
      {R"(\b([muc]?)met(er|re)s?\b)", "$1m"}, {R"(\binch(es)?\b)", "in"}, {R"(\bwatts?\b)", "w"}, {R"(\bjoules?\b)", "j"},
      {R"(\b(per ?cent|pct)\b)", "%"}, {R"(\bper\b)", "/"}, {R"(^(wt|w|weight|mass)[. -]*%$|^% ?(wt|w/w|mass|by weight|by mass)\.?$)", "wt%"},
      {R"(^(weight|wt\.?) fraction$|^kg/kg$|^g/g$)", "mass fraction"}};
    std::vector<std::pair<std::regex, const char*>> compiled;
    compiled.reserve(patterns.size());
    for (const auto& [pattern, symbol] : patterns) compiled.emplace_back(pattern, symbol);
    return compiled;
  }();
  // clang-format on
  constexpr std::size_t longest_spelling = 60;
  if (unit.size() > longest_spelling) return unit;
  if (unit == "oF") return "f";
  for (const auto& [from, to] : letters) unit = replace_all(unit, from, to);
  unit = trimmed(lower_case(unit));
  if (unit.size() < 2) return unit;
  for (const auto& [word, symbol] : words) unit = std::regex_replace(unit, word, symbol);
  return unit;
}

/// One spelling for "W/(m2 K)", "W/m^2/K" and the like. Each is worked out once.
const std::string& plain_unit(const std::string& unit) {
  static std::map<std::string, std::string> known;
  const auto [entry, fresh] = known.try_emplace(unit);
  std::string& plain = entry->second;
  if (!fresh) return plain;
  for (const char letter : symbolic(unit)) {
    const bool second_slash = letter == '/' && plain.find('/') != std::string::npos;
    if (!second_slash && std::string_view(" ()^*.").find(letter) == std::string::npos)
      plain += letter;
  }
  if (plain.starts_with('/')) plain = "1" + plain;
  return plain;
}

}  // namespace

bool same_unit(const std::string& one, const std::string& other) {
  return plain_unit(one) == plain_unit(other);
}

std::optional<std::array<double, 2>> find_conversion(const std::string& given,
                                                     const std::string& unit) {
  if (same_unit(given, unit)) return {{1, 0}};
  const auto others = conversions().find(unit);
  if (others == conversions().end()) return std::nullopt;
  for (const Conversion& other : others->second) {
    if (same_unit(given, other.name)) return {{other.factor, other.offset}};
  }
  if (unit.find_first_of("/ ") == std::string::npos) return std::nullopt;
  const auto factor = compound_factor(symbolic(given), lower_case(unit));
  return factor ? std::optional(std::array{*factor, 0.0}) : std::nullopt;
}

bool is_signal_unit(const std::string& text) {
  static const std::array signals = {"v",  "mv",  "uv",   "volt", "volts",  "vdc",
                                     "ma", "ohm", "ohms", "kohm", "\u03A9", "counts"};
  return std::ranges::count(signals, plain_unit(text)) > 0;
}

bool is_known_unit(const std::string& text) {
  static const std::array others = {"bar", "mbar", "pa",  "kpa", "hpa",  "megapa",
                                    "psi", "mg",   "kg",  "mw",  "j",    "rpm",
                                    "lux", "lx",   "%rh", "at%", "mol%", "vol%"};
  // In a heading, T is a time or a temperature, and not the tesla.
  if (text.empty() || text == "1" || same_unit(text, "T")) return false;
  return is_signal_unit(text) || std::ranges::count(others, plain_unit(text)) > 0 ||
         is_compound_unit(symbolic(text)) ||
         std::ranges::any_of(conversions(), [&](const auto& entry) {
           return same_unit(text, entry.first) ||
                  std::ranges::any_of(entry.second, [&](const Conversion& other) {
                    return same_unit(text, other.name);
                  });
         });
}

std::vector<std::string> units_that_fit(const std::string& unit) {
  std::vector<std::string> known = {unit};
  if (const auto others = conversions().find(unit); others != conversions().end()) {
    for (const Conversion& conversion : others->second) known.emplace_back(conversion.name);
  }
  return known;
}

}  // namespace ingot
