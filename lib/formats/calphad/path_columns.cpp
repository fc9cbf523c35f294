// Which columns of an export hold what, and in which units.
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <regex>

#include "alloy/alloy.hpp"
#include "formats/calphad/path_columns.hpp"
#include "formats/table/sheet.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

using Numbers = std::vector<double>;

/// Fractions may pass 1 by their rounding. Past this they are percentages.
constexpr double largest_fraction = 1.01;

bool says(const std::string& text, const char* pattern) {
  return text.size() < 200 && std::regex_search(text, std::regex(pattern, std::regex::icase));
}

Numbers scaled(Numbers values, double factor, double offset = 0) {
  for (double& value : values) value = value * factor + offset;
  return values;
}

double largest_of(const Numbers& values) {
  double largest = 0;
  for (const double value : values) largest = std::fmax(largest, value);
  return largest;
}

/// The element, if the heading is that of its concentration in the liquid.
std::string element_in(const std::string& heading) {
  static const std::array patterns = {
      std::regex(R"(^[xw]%?\( ?liq\w*(?:#1)?, ?(\w+) ?\))", std::regex::icase),
      std::regex(R"(^[xw]%?\((\w+)@liq\w*\))", std::regex::icase),
      std::regex(
          R"(^(?:mass|weight|mole?)[ _](?:percent|fraction)[ _](?:of[ _])?([a-z]+)[ _]in[ _]liq)",
          std::regex::icase),
      std::regex(R"(^'?([a-z]{1,2})'?(?: in liquid)? ?(?:[(\[](?:wt|at|mol|mass)\.? ?%[)\]])?$)",
                 std::regex::icase)};
  std::smatch part;
  for (const std::regex& pattern : patterns) {
    if (heading.size() < 200 && std::regex_search(heading, part, pattern) && atomic_weight(part[1]))
      return element_name(part[1]);
  }
  return "";
}

class SheetReader {
 public:
  SheetReader(const std::string& text, const std::string& source, const PathChoices& choices)
      : sheet_(thermo_calc_as_table(text).value_or(text), source),
        choices_(choices),
        found_{source} {
    for (Sheet::Column& column : sheet_.columns) {
      const bool apart = column.heading.find(column.unit) == std::string::npos;
      labels_.push_back(apart ? column.heading + " (" + column.unit + ")" : column.heading);
      column.unit.clear();
    }
    for (const Sheet::Record& record : sheet_.records) found_.lines.push_back(record.line);
  }

  PathColumns read(bool needs_fraction) {
    const std::size_t temperature = read_temperature();
    const std::size_t fraction = needs_fraction ? read_fraction(temperature) : temperature;
    read_elements({temperature, fraction});
    return found_;
  }

 private:
  [[nodiscard]] std::optional<std::size_t> first_saying(const char* pattern) const {
    for (const std::size_t column : sheet_.numeric_columns()) {
      if (says(sheet_.columns[column].heading, pattern)) return column;
    }
    return std::nullopt;
  }

  /// Null if the user has not said.
  [[nodiscard]] const std::string* word_for(const char* key) const {
    const auto found = choices_.words.find(key);
    return found == choices_.words.end() ? nullptr : &found->second;
  }

  [[nodiscard]] std::optional<std::size_t> chosen(const char* key) const {
    const std::string* choice = word_for(key);
    return choice != nullptr ? std::optional(sheet_.find(*choice)) : std::nullopt;
  }

  void note(const std::string& what, std::size_t column, const std::string& how) {
    const std::string& heading = sheet_.columns[column].heading;
    found_.notes.emplace_back(
        fmt::format("{}: column {}, {}", what,
                    heading.empty() ? std::to_string(column + 1) : "'" + heading + "'", how),
        false);
  }

  std::size_t read_temperature() {
    const std::size_t column = chosen("temperature")
                                   .value_or(first_saying(R"(^'?(temp|t'?$|t ?[(\[/_]|t in ))")
                                                 .value_or(sheet_.numeric_columns().front()));
    const std::string& label = labels_[column];
    const bool in_celsius = says(label, R"(celsius|[^a-z](deg ?)?c\b)");
    const bool fahrenheit = says(label, R"(fahrenheit|[^a-z](deg ?)?f\b)");
    bool kelvin = says(label, R"(kelvin|[^a-z]k\b)") ||
                  (!in_celsius && !fahrenheit && first_saying(R"(^(np|bp)m?\()"));
    if (const std::string* unit = word_for("temperature_unit")) kelvin = *unit == "kelvin";
    const Numbers values = sheet_.values(column, "");
    found_.temperature = fahrenheit ? scaled(values, 5.0 / 9, -160.0 / 9)
                                    : scaled(values, 1, kelvin ? absolute_zero : 0);
    note("temperature", column, fahrenheit ? "in Fahrenheit" : kelvin ? "in kelvin" : "in Celsius");
    return column;
  }

  /// And whether it is that of the solid.
  [[nodiscard]] std::pair<std::size_t, bool> find_fraction(std::size_t temperature) const {
    if (const auto column = chosen("liquid_fraction")) return {*column, false};
    if (const auto column = chosen("solid_fraction")) return {*column, true};
    const std::array<std::pair<const char*, bool>, 4> patterns = {
        {{R"(^(bpw?\(liq\w*(#1)?\)|fw\(@liq\w*\)))", false},
         {R"(^(npm?\(liq\w*(#1)?\)|f\(@liq\w*\)|'?liquid'?( ?[(\[].*)?$|[fg]_?l\b|phases \w+%-liquid))",
          false},
         {R"(liquid[ _]fraction|(fraction|percent|amount)[ _](of[ _])?liquid)", false},
         {R"(^([fg]_?s\b|[nb]s\b)|solid[ _]fraction|(fraction|percent|amount)[ _](of[ _])?solid)",
          true}}};
    for (const auto& [pattern, solid] : patterns) {
      if (const auto column = first_saying(pattern)) return {*column, solid};
    }
    const std::vector<std::size_t> numeric = sheet_.numeric_columns();
    if (numeric.size() != 2 || !element_in(sheet_.columns[numeric[1]].heading).empty()) {
      throw Error(
          Status::bad_input,
          fmt::format(
              "{}: found no liquid or solid fraction among {}. Name it, as in {{file: FILE, "
              "liquid_fraction: COLUMN}}; a file of compositions alone goes under "
              "`compositions`, beside such a file",
              sheet_.name, sheet_.listed()));
    }
    const std::size_t column = numeric[numeric[0] == temperature ? 1 : 0];
    const Numbers values = sheet_.values(column, "");
    return {column, (values.back() - values.front()) *
                            (found_.temperature.back() - found_.temperature.front()) <
                        0};
  }

  std::size_t read_fraction(std::size_t temperature) {
    const auto [column, solid] = find_fraction(temperature);
    const Numbers values = sheet_.values(column, "");
    const bool percent = largest_of(values) > largest_fraction;
    found_.liquid_fraction = scaled(values, (solid ? -1 : 1) * (percent ? 0.01 : 1), solid ? 1 : 0);
    found_.molar_fraction = says(labels_[column], R"(^(npm?\(|f\(@|ns\b)|mol)");
    note(solid ? "solid fraction" : "liquid fraction", column,
         percent ? "in percent" : "from 0 to 1");
    return column;
  }

  /// Where a file has both, those by mass.
  [[nodiscard]] std::vector<std::pair<std::string, std::size_t>> find_elements(
      const std::array<std::size_t, 2>& taken) const {
    std::array<std::vector<std::pair<std::string, std::size_t>>, 2> by_basis;
    if (choices_.liquid) {
      for (const auto& [element, column] : *choices_.liquid)
        by_basis[0].emplace_back(element, sheet_.find(column));
      return by_basis[0];
    }
    for (const std::size_t column : sheet_.numeric_columns()) {
      const std::string name = element_in(sheet_.columns[column].heading);
      if (!name.empty() && std::ranges::count(taken, column) == 0)
        by_basis[is_molar(column) ? 1 : 0].emplace_back(name, column);
    }
    return by_basis[by_basis[0].empty() ? 1 : 0];
  }

  [[nodiscard]] bool is_molar(std::size_t column) const {
    return says(labels_[column], R"(^x%?\(|mole?\b|mole_|\bat\.? ?%)");
  }

  void read_elements(const std::array<std::size_t, 2>& taken) {
    for (const auto& [name, column] : find_elements(taken)) {
      const Numbers values = sheet_.values(column, "");
      bool fraction = says(labels_[column], R"(^[xw]\(|fraction)") && !says(labels_[column], "%") &&
                      largest_of(values) <= largest_fraction;
      found_.molar_elements = is_molar(column);
      if (const std::string* unit = word_for("composition_unit")) {
        fraction = unit->ends_with("fraction");
        found_.molar_elements = unit->starts_with("mole");
      }
      found_.elements.push_back({name, scaled(values, fraction ? 100 : 1)});
      note(name + " in the liquid", column,
           fmt::format("as {} {}", found_.molar_elements ? "mole" : "mass",
                       fraction ? "fraction" : "percent"));
    }
  }

  Sheet sheet_;
  const PathChoices& choices_;
  std::vector<std::string> labels_;  ///< headings with their units
  PathColumns found_;
};

Numbers numbers_of(const nlohmann::ordered_json& list, std::size_t count) {
  Numbers values;
  for (const auto& value : list) values.push_back(value.is_null() ? NAN : value.get<double>());
  values.resize(count, NAN);
  return values;
}

PathColumns read_scheil_json(const std::string& text, const std::string& source,
                             const PathChoices& choices) {
  // Python writes NaN, which JSON does not have.
  const auto result = nlohmann::ordered_json::parse(replace_all(text, "NaN", "null"));
  const std::size_t count = result.at("temperatures").size();
  PathColumns found = {
      .source = source,
      .temperature = scaled(numbers_of(result.at("temperatures"), count), 1, absolute_zero),
      .liquid_fraction = scaled(numbers_of(result.at("fraction_solid"), count), -1, 1),
      .molar_fraction = true,
      .molar_elements = true,
      .notes = {{"a result of pycalphad's scheil, in kelvin and mole fractions", false}}};
  for (std::size_t row = 1; row <= count; ++row) found.lines.push_back(static_cast<int>(row));
  nlohmann::ordered_json liquid = result.value("x_liquid", nlohmann::ordered_json::object());
  const auto phases = result.value("phase_compositions", nlohmann::ordered_json::object());
  for (const auto& phase : phases.items()) {
    if (liquid.empty() && says(phase.key(), "^liq")) liquid = phase.value();
  }
  for (const auto& element : liquid.items()) {
    const auto names_it = [&](const auto& pair) {
      return lower_case(pair.first) == lower_case(element.key());
    };
    if (!choices.liquid || std::ranges::any_of(*choices.liquid, names_it))
      found.elements.push_back(
          {element_name(element.key()), scaled(numbers_of(element.value(), count), 100)});
  }
  return found;
}

}  // namespace

PathColumns find_path_columns(const std::string& text, const std::string& source,
                              const PathChoices& choices, bool needs_fraction) {
  if (!trimmed(text.substr(0, 100)).starts_with('{'))
    return SheetReader(text, source, choices).read(needs_fraction);
  try {
    return read_scheil_json(text, source, choices);
  } catch (const nlohmann::json::exception& error) {
    throw Error(Status::bad_input, fmt::format("{}: this is not a result of pycalphad's scheil, "
                                               "with 'temperatures' and 'fraction_solid': {}",
                                               source, error.what()));
  }
}

}  // namespace ingot
