// Which columns of an export hold what, and in which units.
#include "formats/calphad/path_columns.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "alloy/alloy.hpp"
#include "formats/calphad/elements.hpp"
#include "formats/calphad/solute_columns.hpp"
#include "formats/table/pairing.hpp"
#include "formats/table/readings.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

using Numbers = std::vector<double>;

/// Fractions may pass 1 by their rounding. Past this they are percentages.
constexpr double largest_fraction = 1.01;
/// A fraction without a heading should come this near to the whole.
constexpr double whole_slack = 0.25;

Numbers scaled(Numbers values, double factor, double offset = 0) {
  for (double& value : values) value = value * factor + offset;
  return values;
}

double largest_of(const Numbers& values) {
  double largest = 0;
  for (const double value : values) largest = std::fmax(largest, value);
  return largest;
}

std::optional<std::size_t> first_saying(const Sheet& sheet, const char* pattern) {
  for (const std::size_t column : sheet.numeric_columns()) {
    if (says(sheet.columns[column].heading.text, pattern)) return column;
  }
  return std::nullopt;
}

struct FractionColumn {
  std::size_t column;
  bool of_solid;
  std::ptrdiff_t rivals = 0;  ///< other columns with such a heading
};

std::optional<FractionColumn> headed_fraction(const Sheet& sheet) {
  const std::array<std::pair<const char*, bool>, 4> patterns = {
      {{R"(^(bpw?\(liq\w*(#1)?\)|fw\(@liq\w*\)))", false},
       {R"(^(npm?\(liq\w*(#1)?\)|f\(@liq\w*\)|'?liquid'?( ?[(\[].*)?$|[fg]_?l(iq\w*)?\b|phases \w+%-liquid))",
        false},
       {R"(liquid[ _]fraction|(fraction|percent|amount)[ _](of[ _])?liquid)", false},
       {R"(^([fg]_?s(ol\w*)?\b|[nb]s\b)|solid[ _]fraction|(fraction|percent|amount)[ _](of[ _])?solid)",
        true}}};
  for (const auto& [pattern, solid] : patterns) {
    const char* wanted = pattern;
    const auto count = std::ranges::count_if(sheet.columns, [&](const Column& column) {
      return column.has_values() && says(column.heading.text, wanted);
    });
    if (const auto column = first_saying(sheet, pattern)) return {{*column, solid, count - 1}};
  }
  return std::nullopt;
}

class SheetReader {
 public:
  SheetReader(const Sheet& sheet, const PathChoices& choices)
      : sheet_(sheet), choices_(choices), found_{.source = sheet.name, .notes = sheet.remarks} {
    for (std::size_t row = 0; row < sheet.rows(); ++row) found_.lines.push_back(sheet.line_of(row));
  }

  PathColumns read(bool needs_fraction) {
    const std::optional<FractionColumn> named = needs_fraction ? named_fraction() : std::nullopt;
    const std::size_t temperature = read_temperature(named ? named->column : sheet_.columns.size());
    std::vector<std::size_t> rest = sheet_.numeric_columns();
    std::erase(rest, temperature);
    if (needs_fraction) {
      const FractionColumn fraction = named ? *named : only_fraction(rest);
      read_fraction(fraction);
      std::erase(rest, fraction.column);
    }
    read_elements(rest);
    return found_;
  }

 private:
  /// Empty if the user has not said.
  [[nodiscard]] std::string word_for(const char* key) const {
    const auto found = choices_.words.find(key);
    return found == choices_.words.end() ? "" : found->second;
  }

  [[nodiscard]] std::optional<std::size_t> chosen(const char* key) const {
    return word_for(key).empty() ? std::nullopt : std::optional(sheet_.find(word_for(key)).front());
  }

  void note(const std::string& what, std::size_t column, const std::string& how) {
    found_.notes.push_back({fmt::format("{}: {}, {}", what, sheet_.label(column), how)});
  }

  Numbers as_written(std::size_t column) {
    Readings readings = read_column(sheet_, {column, std::nullopt});
    append(found_.notes, readings.doubts);
    return std::move(readings.values);
  }

  [[nodiscard]] std::optional<FractionColumn> named_fraction() const {
    if (const auto column = chosen("liquid_fraction")) return {{*column, false}};
    if (const auto column = chosen("solid_fraction")) return {{*column, true}};
    return headed_fraction(sheet_);
  }

  std::size_t find_temperature(std::size_t fraction) {
    if (const auto column = chosen("temperature")) return *column;
    if (fraction < sheet_.columns.size())
      return variable_for(sheet_, {"temperature", "C"}, fraction,
                          "Name it, as `temperature: COLUMN`", found_.notes);
    return first_saying(sheet_, R"(^'?(temp|t'?$|t ?[(\[/_]|t in ))")
        .value_or(sheet_.numeric_columns().front());
  }

  std::size_t read_temperature(std::size_t fraction) {
    const std::size_t column = find_temperature(fraction);
    std::string unit = word_for("temperature_unit");
    const Column& own = sheet_.columns[column];
    const bool bare = own.heading.clues.empty() && own.cell_unit.empty();
    if (unit.empty() && bare && first_saying(sheet_, R"(^(np|bp)m?\()"))
      unit = "kelvin";  // as pycalphad has it
    Readings readings =
        read_column(sheet_, {column, "C", unit, "State it, as `temperature_unit: kelvin`", true});
    found_.temperature = std::move(readings.values);
    note("temperature", column, readings.how);
    append(found_.notes, readings.doubts);
    return column;
  }

  /// Of a table of two columns, whose direction tells liquid from solid.
  FractionColumn only_fraction(const std::vector<std::size_t>& rest) {
    Remarks unused;
    if (rest.size() != 1 || !find_solute_columns(sheet_, rest, {}, unused).empty()) {
      sheet_.fail(
          fmt::format("found no liquid or solid fraction among {}. Name it, as in {{file: FILE, "
                      "liquid_fraction: COLUMN}}; a file of compositions alone goes under "
                      "`compositions`, beside such a file",
                      sheet_.listed()));
    }
    const Numbers values = read_column(sheet_, {rest[0], std::nullopt}).values;
    std::vector<std::pair<double, double>> points;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (!std::isnan(values[row] + found_.temperature[row]))
        points.emplace_back(found_.temperature[row], values[row]);
    }
    if (points.empty()) sheet_.fail("no row has a number in both columns");
    const auto [cold, hot] = std::ranges::minmax(points);
    const double top = largest_of(values);
    if (std::abs(top - 1) > whole_slack && std::abs(top / 100 - 1) > whole_slack) {
      found_.notes.push_back({sheet_.label(rest[0]) +
                                  " is taken for a fraction, although it does not reach 1 or 100. "
                                  "If it is one, name it as `liquid_fraction` or `solid_fraction`",
                              true});
    }
    return {rest[0], hot.second < cold.second};
  }

  // Pandat leaves the cell of an absent phase empty.
  void fill_absent_liquid(Numbers& values) {
    for (const std::size_t other : sheet_.numeric_columns()) {
      if (!says(sheet_.columns[other].heading.text, R"(^fw?\(@)")) continue;
      const Numbers amounts = read_column(sheet_, {other, std::nullopt}).values;
      for (std::size_t row = 0; row < values.size(); ++row) {
        if (std::isnan(values[row]) && amounts[row] > 0) values[row] = 0;
      }
    }
  }

  void read_fraction(const FractionColumn& fraction) {
    const auto [column, solid, rivals] = fraction;
    if (rivals > 0) {
      found_.notes.push_back(
          {fmt::format(
               "several columns hold such a fraction, and only {} is read. Choose one, as "
               "`{}_fraction: {}`; if they are pieces of one curve, put them under each other",
               sheet_.label(column), solid ? "solid" : "liquid", column + 1),
           true});
    }
    const std::string label = full_label(sheet_.columns[column]);
    Numbers values = as_written(column);
    if (says(label, R"(^fw?\(@liq)")) fill_absent_liquid(values);
    const double top = largest_of(values);
    // Thermo-Calc's BP and NP are grams and moles, of a system of any size.
    const bool amount = says(label, R"(^[bn]p\()") && (top > largest_fraction || says(label, "^b"));
    const double whole = amount && top > 0 ? top : top > largest_fraction ? 100 : 1;
    found_.liquid_fraction = scaled(values, (solid ? -1 : 1) / whole, solid ? 1 : 0);
    found_.molar_fraction = says(label, R"(^(npm?\(|f\(@|ns\b)|mol)");
    note(solid ? "solid fraction" : "liquid fraction", column,
         whole == 1 ? "from 0 to 1"
         : amount   ? "as a share of its largest amount"
                    : "in percent");
    std::vector<int> halves;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (std::isnan(values[row]) != std::isnan(found_.temperature[row]))
        halves.push_back(sheet_.line_of(row));
    }
    if (!halves.empty())
      found_.notes.push_back({"left out, for lack of a temperature or a fraction: " +
                                  line_list(halves) + ". Fill or delete such rows",
                              true});
    if (const auto second = first_saying(sheet_, R"(^(np|bp|f)\w?\(@?liq\w*#[2-9])");
        second && largest_of(as_written(*second)) > 0)
      found_.notes.push_back(
          {sheet_.label(*second) +
               " is a second liquid, which is counted as solid. Export the sum of the liquids",
           true});
  }

  void read_elements(const std::vector<std::size_t>& rest) {
    std::vector<SoluteColumn> solutes;
    for (const auto& [element, column] : choices_.liquid.value_or(PathChoices::Pairs{}))
      solutes.push_back({element, sheet_.find(column).front()});
    if (!choices_.liquid)
      solutes = find_solute_columns(sheet_, rest, found_.liquid_fraction, found_.notes);
    for (const auto& [name, column] : solutes) {
      const Numbers values = as_written(column);
      const std::string label = full_label(sheet_.columns[column]);
      const bool small = largest_of(values) <= largest_fraction;
      bool fraction = says(label, R"(^[xw]\(|fraction)") && !says(label, "%") && small;
      found_.molar_elements = is_molar(sheet_.columns[column]);
      if (const std::string unit = word_for("composition_unit"); !unit.empty()) {
        fraction = unit.ends_with("fraction");
        found_.molar_elements = unit.starts_with("mole");
      } else if (says(label, "ppm")) {
        sheet_.fail(sheet_.label(column) + " is in ppm; export it in percent or as a fraction");
      } else if (small && !fraction && !says(label, "%|percent|^'")) {
        found_.notes.push_back({sheet_.label(column) +
                                    " has no unit, and is taken as percent, although it could be a "
                                    "fraction. State it, as `composition_unit: mass_percent`",
                                true});
      }
      found_.elements.push_back({name, scaled(values, fraction ? 100 : 1)});
      note(name + " in the liquid", column,
           fmt::format("as {} {}", found_.molar_elements ? "mole" : "mass",
                       fraction ? "fraction" : "percent"));
    }
  }

  const Sheet& sheet_;
  const PathChoices& choices_;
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

bool is_json(const std::string& text) { return trimmed(text.substr(0, 100)).starts_with('{'); }

bool names_phase_fraction(const Sheet& sheet) { return headed_fraction(sheet).has_value(); }

PathColumns find_path_columns(const Sheet& sheet, const PathChoices& choices, bool needs_fraction) {
  return SheetReader(sheet, choices).read(needs_fraction);
}

PathColumns find_path_columns(const std::string& text, const std::string& source,
                              const PathChoices& choices, bool needs_fraction) {
  if (!is_json(text)) return find_path_columns(open_sheet(text, source), choices, needs_fraction);
  try {
    return read_scheil_json(text, source, choices);
  } catch (const nlohmann::json::exception& error) {
    throw Error(Status::bad_input, fmt::format("{}: this is not a result of pycalphad's scheil, "
                                               "with 'temperatures' and 'fraction_solid': {}",
                                               source, error.what()));
  }
}

}  // namespace ingot
