#include "formats/units.hpp"

#include <map>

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
       {{"cm", 1e-2}, {"mm", 1e-3}, {"um", 1e-6}, {"micron", 1e-6}, {"nm", 1e-9}, {"in", 0.0254}}},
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
       {{"degC", 1}, {"K", 1, -273.15}, {"F", 5.0 / 9, -160.0 / 9}, {"degF", 5.0 / 9, -160.0 / 9}}},
      {"wt%", {{"%", 1}, {"ppm", 1e-4}}},
      {"", {{"%", 0.01}, {"-", 1}, {"1", 1}}},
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
      {"W/m2", {{"kW/m2", 1e3}, {"W/cm2", 1e4}}},
      {"W/(m2 K)", {{"kW/(m2 K)", 1e3}, {"W m-2 K-1", 1}, {"W/(m2 C)", 1}}},
  };
  return table;
}

/// One spelling for "W/(m2 K)", "W/m^2/K" and the like.
std::string plain_unit(std::string unit) {
  static const std::vector<std::pair<const char*, const char*>> spellings = {
      {"\u00B5", "u"}, {"\u03BC", "u"}, {"\u00B2", "2"}, {"\u00B3", "3"},
      {"\u00B0", ""},  {"\u00B7", ""},  {"\u2103", "C"}};
  for (const auto& [from, to] : spellings) unit = replace_all(unit, from, to);
  std::string plain;
  for (const char letter : lower_case(unit)) {
    const bool second_slash = letter == '/' && plain.find('/') != std::string::npos;
    if (!second_slash && std::string_view(" ()^*.").find(letter) == std::string::npos)
      plain += letter;
  }
  return plain.starts_with('/') ? "1" + plain : plain;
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
  return std::nullopt;
}

std::vector<std::string> units_that_fit(const std::string& unit) {
  std::vector<std::string> known = {unit};
  if (const auto others = conversions().find(unit); others != conversions().end()) {
    for (const Conversion& conversion : others->second) known.emplace_back(conversion.name);
  }
  return known;
}

}  // namespace ingot
