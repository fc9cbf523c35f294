#include "input/quantity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <regex>

#include "input/text.hpp"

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

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Takes the leading number off `text`.
std::optional<double> take_number(std::string& text) {
  if (text.starts_with('+')) text.erase(0, 1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  text = trimmed(text.substr(end - text.data()));
  return value;
}

std::string without_fortran_exponent(std::string text) {
  const std::size_t at = text.find_first_not_of("+-.0123456789");
  if (at != std::string::npos && at > 0 && (text[at] == 'd' || text[at] == 'D') &&
      text.find_first_of("+-0123456789", at) == at + 1) {
    text[at] = 'e';
  }
  return text;
}

/// Such as 1h30m. Without this, 1d12h would pass for a Fortran exponent: 1e12 hours.
bool is_compound_duration(const std::string& text) {
  static const std::regex parts(
      R"(\d+ ?(d ?\d+ ?(h|m|min)|(h|m|min) ?\d+ ?(m|min|s))( ?\d+ ?(m|min|s))*)");
  return text.size() < 100 && std::regex_match(lower_case(trimmed(text)), parts);
}

}  // namespace

std::optional<std::array<double, 2>> find_conversion(const std::string& given,
                                                     const std::string& unit) {
  if (plain_unit(given) == plain_unit(unit)) return {{1, 0}};
  const auto others = conversions().find(unit);
  if (others == conversions().end()) return std::nullopt;
  for (const Conversion& other : others->second) {
    if (plain_unit(given) == plain_unit(other.name)) return {{other.factor, other.offset}};
  }
  return std::nullopt;
}

double parse_quantity(const Node& scalar, const std::string& unit) {
  if (unit == "s" && is_compound_duration(scalar.text)) {
    return parse_duration(scalar.text, scalar.origin + ": " + scalar.path);
  }
  std::string rest = without_fortran_exponent(replace_all(trimmed(scalar.text), "\u2212", "-"));
  const std::optional<double> value = take_number(rest);
  if (!value) scalar.fail("'" + scalar.text + "' is not a finite number");
  if (rest.size() > 1 && rest[0] == ',' && is_digit(rest[1])) {
    scalar.fail(
        "'" + scalar.text +
        "' has a decimal comma or a thousands separator; write a decimal point and no separators");
  }
  if (rest.empty() || (!unit.empty() && plain_unit(rest) == plain_unit(unit))) return *value;
  if (unit.empty()) scalar.fail("'" + scalar.text + "' is not a plain number");
  if (const auto conversion = find_conversion(rest, unit)) {
    // Rounded, so that 489.15 K is the very same number as 216.
    std::string rounded = fmt::format("{:.13g}", *value * (*conversion)[0] + (*conversion)[1]);
    if (const auto converted = take_number(rounded)) return *converted;
  }
  std::vector<std::string> known = {unit};
  if (const auto others = conversions().find(unit); others != conversions().end()) {
    for (const Conversion& conversion : others->second) known.emplace_back(conversion.name);
  }
  scalar.fail(fmt::format("'{}' is not a number in a unit that fits here: {}", scalar.text,
                          fmt::join(known, ", ")));
}

double parse_duration(const std::string& text, const std::string& origin) {
  static const std::map<std::string, double> units = {{"", 1},     {"s", 1},    {"m", 60},
                                                      {"min", 60}, {"h", 3600}, {"d", 86400}};
  const Node where = {.origin = origin};
  const std::string complaint = "'" + text + "' is not a duration such as 3h30m, 90s or 03:30:00";
  std::string rest = lower_case(trimmed(text));
  if (const auto parts = split(rest, ':'); parts.size() == 3) {
    rest = replace_all(parts[0], "-", "d") + "h" + parts[1] + "m" + parts[2] + "s";
  }
  double seconds = 0;
  for (bool first = true; !rest.empty(); first = false) {
    const std::optional<double> value = take_number(rest);
    const std::size_t end = std::min(rest.find_first_of(".0123456789"), rest.size());
    const auto unit = units.find(trimmed(rest.substr(0, end)));
    if (!value || *value < 0 || unit == units.end()) where.fail(complaint);
    if (unit->first.empty() && (!first || !rest.empty())) where.fail(complaint);
    seconds += *value * unit->second;
    rest.erase(0, end);
  }
  if (seconds <= 0) where.fail(complaint);
  return seconds;
}

}  // namespace ingot
