#include "input/quantity.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <regex>

#include "formats/text.hpp"
#include "formats/units.hpp"

namespace ingot {
namespace {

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

/// Trimmed, with an ASCII minus, and with e for the d of a Fortran exponent.
std::string in_plain_notation(const std::string& given) {
  std::string text = replace_all(trimmed(given), "\u2212", "-");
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

double parse_quantity(const Node& scalar, const std::string& unit) {
  if (unit == "s" && is_compound_duration(scalar.text)) {
    return parse_duration(scalar.text, scalar.origin + ": " + scalar.path);
  }
  std::string rest = in_plain_notation(scalar.text);
  const std::optional<double> value = take_number(rest);
  if (!value) scalar.fail("'" + scalar.text + "' is not a finite number");
  if (rest.size() > 1 && rest[0] == ',' && is_digit(rest[1])) {
    scalar.fail(
        "'" + scalar.text +
        "' has a decimal comma or a thousands separator; write a decimal point and no separators");
  }
  if (rest.empty() || (!unit.empty() && same_unit(rest, unit))) return *value;
  if (unit.empty()) scalar.fail("'" + scalar.text + "' is not a plain number");
  if (const auto conversion = find_conversion(rest, unit)) {
    // Rounded, so that 489.15 K is the very same number as 216.
    std::string rounded = fmt::format("{:.13g}", *value * (*conversion)[0] + (*conversion)[1]);
    if (const auto converted = take_number(rounded)) return *converted;
  }
  scalar.fail(fmt::format("'{}' is not a number in a unit that fits here: {}", scalar.text,
                          fmt::join(units_that_fit(unit), ", ")));
}

bool is_quantity(const std::string& text, const std::string& unit) {
  std::string rest = in_plain_notation(text);
  return take_number(rest) && !rest.empty() &&
         std::isalpha(static_cast<unsigned char>(rest[0])) != 0 && find_conversion(rest, unit);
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
