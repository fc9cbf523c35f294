#include "formats/compound_units.hpp"

#include <array>
#include <cmath>
#include <string_view>
#include <vector>

namespace ingot {
namespace {

struct Dimensioned {
  using Powers = std::array<int, 5>;  ///< of m, kg, s, K and mol

  double factor = 1;
  Powers powers{};
};

/// Longer text is no unit, and could be divided into symbols in too many ways.
constexpr std::size_t longest_unit = 32;
constexpr std::size_t most_factors = 5;

const std::vector<std::pair<std::string_view, Dimensioned>>& unit_symbols() {
  constexpr Dimensioned::Powers length = {1, 0, 0, 0};
  constexpr Dimensioned::Powers mass = {0, 1, 0, 0};
  constexpr Dimensioned::Powers time = {0, 0, 1, 0};
  constexpr Dimensioned::Powers degree = {0, 0, 0, 1};
  constexpr Dimensioned::Powers energy = {2, 1, -2, 0};
  constexpr Dimensioned::Powers power = {2, 1, -3, 0};
  constexpr Dimensioned::Powers pressure = {-1, 1, -2, 0};
  constexpr Dimensioned::Powers viscosity = {-1, 1, -1, 0};
  // The calorie and the Btu are those of the International Table.
  // clang-format off
  static const std::vector<std::pair<std::string_view, Dimensioned>> symbols = {
    {"min", {60, time}}, {"ms", {1e-3, time}}, {"s", {1, time}}, {"h", {3600, time}},
    {"mm", {1e-3, length}}, {"cm", {1e-2, length}}, {"dm", {0.1, length}}, {"um", {1e-6, length}}, {"m", {1, length}},
    {"ft", {0.3048, length}}, {"in", {0.0254, length}}, {"cc", {1e-6, {3, 0, 0, 0}}}, {"ml", {1e-6, {3, 0, 0, 0}}},
    {"kg", {1, mass}}, {"mg", {1e-6, mass}}, {"g", {1e-3, mass}}, {"lbm", {0.45359237, mass}}, {"lb", {0.45359237, mass}},
    {"kcal", {4186.8, energy}}, {"cal", {4.1868, energy}}, {"btu", {1055.05585262, energy}},
    {"megaj", {1e6, energy}}, {"kj", {1e3, energy}}, {"mj", {1e-3, energy}}, {"j", {1, energy}},
    {"megaw", {1e6, power}}, {"kw", {1e3, power}}, {"mw", {1e-3, power}}, {"w", {1, power}},
    {"mpa", {1e-3, pressure}}, {"upa", {1e-6, pressure}}, {"pa", {1, pressure}}, {"n", {1, {1, 1, -2, 0}}},
    {"centipoise", {1e-3, viscosity}}, {"poise", {0.1, viscosity}},
    {"mole", {1, {0, 0, 0, 0, 1}}}, {"mol", {1, {0, 0, 0, 0, 1}}},
    {"k", {1, degree}}, {"c", {1, degree}}, {"f", {5.0 / 9, degree}}, {"r", {5.0 / 9, degree}}};
  // clang-format on
  return symbols;
}

bool is_digit_at(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '1' && text[at] <= '9';
}

/// Takes such as "2", "^-1" or ")^3" off the text.
int take_power(std::string_view& text) {
  std::size_t at = text.starts_with(")^") ? 2 : text.starts_with('^') ? 1 : 0;
  const bool negative = text.substr(at).starts_with('-');
  at += negative ? 1 : 0;
  if (!is_digit_at(text, at)) return 1;
  const int power = text[at] - '0';
  text.remove_prefix(at + 1);
  return negative ? -power : power;
}

/// Symbols may stand without a gap, as in W/mK, so a text can have several readings. Those with
/// longer symbols come first.
std::vector<Dimensioned> readings_of(std::string_view whole) {
  struct Partial {
    std::string_view rest;
    Dimensioned product{};
    int sign = 1;
    std::size_t factors = 0;
  };
  std::vector<Dimensioned> found;
  if (whole.size() > longest_unit) return found;
  std::vector<Partial> open = {{whole.substr(whole.starts_with("1/") ? 1 : 0)}};
  for (std::size_t next = 0; next < open.size(); ++next) {
    auto [rest, product, sign, factors] = open[next];
    for (; rest.find_first_of(" ()*.-/") == 0; rest.remove_prefix(1)) {
      if (rest[0] == '/') sign = -1;
    }
    if (rest.empty() && factors > 0) found.push_back(product);
    for (const auto& [symbol, value] : unit_symbols()) {
      if (factors == most_factors || !rest.starts_with(symbol)) continue;
      Partial longer = {rest.substr(symbol.size()), product, sign, factors + 1};
      const int power = sign * take_power(longer.rest);
      longer.product.factor *= std::pow(value.factor, power);
      for (std::size_t n = 0; n < value.powers.size(); ++n)
        longer.product.powers[n] += power * value.powers[n];
      open.push_back(longer);
    }
  }
  return found;
}

}  // namespace

std::optional<double> compound_factor(const std::string& given, const std::string& unit) {
  const std::vector<Dimensioned> wanted = readings_of(unit);
  if (wanted.empty()) return std::nullopt;
  for (const Dimensioned& reading : readings_of(given)) {
    if (reading.powers == wanted.front().powers) return reading.factor / wanted.front().factor;
  }
  return std::nullopt;
}

bool is_compound_unit(const std::string& given) {
  return given.find_first_of("/-") != std::string::npos && !readings_of(given).empty();
}

}  // namespace ingot
