#include "formats/calphad/solute_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>

#include "formats/calphad/elements.hpp"
#include "formats/table/readings.hpp"
#include "formats/text.hpp"

namespace ingot {
namespace {

/// The elements of one letter are seldom more of an alloy than this, in percent.
constexpr double most_of_minor_element = 10;
/// A liquid that gains this factor as it freezes is being enriched.
constexpr double clear_enrichment = 1.2;

enum class Evidence { none, suspect, symbol, stated };

struct Candidate {
  SoluteColumn solute;
  Evidence evidence;
};

Candidate candidate_in(const Column& column, std::size_t index) {
  static const std::array patterns = {
      std::regex(R"(^[xw]%?\( ?liq\w*(?:#1)?, ?(\w+) ?\))", std::regex::icase),
      std::regex(R"(^[xw]%?\((\w+)@liq\w*(?:#1)?\))", std::regex::icase),
      std::regex(
          R"(^(?:mass|weight|mole?)[ _](?:percent|fraction)[ _](?:of[ _])?([a-z]+)[ _]in[ _]liq)",
          std::regex::icase),
      std::regex(R"(^([a-z]{1,2})(?: in liquid\b| ?[(\[]((wt|at|mol|mass)\.? ?)?%[)\]]$))",
                 std::regex::icase)};
  constexpr std::size_t longest_label = 200;
  const std::string label = full_label(column).substr(0, longest_label);
  std::smatch part;
  for (const std::regex& pattern : patterns) {
    if (std::regex_search(label, part, pattern) && atomic_weight(part[1]))
      return {{element_name(part[1]), index}, Evidence::stated};
  }
  if (says(label, "^'[a-z]{1,2}'( |$)")) {  // JMatPro's, for elements and for phases
    const std::string symbol = label.substr(1, label.find('\'', 1) - 1);
    if (atomic_weight(symbol)) return {{element_name(symbol), index}, Evidence::symbol};
  }
  if (!atomic_weight(label)) return {{"", index}, Evidence::none};
  const bool as_property =
      says(label, "^([khfu]|pr|re|sc|cs|cd|th|tl|tm|ts|te|ta|tb)$") || label == lower_case(label);
  if (as_property && label.size() == 1) return {{"", index}, Evidence::none};
  return {{element_name(label), index},
          label.size() == 1 || as_property ? Evidence::suspect : Evidence::symbol};
}

struct Trend {
  bool is_percentage = true;
  bool is_phase = false;           ///< it is nil in the melt, and fits into the solid
  double first = NAN, last = NAN;  ///< with the most liquid, and with the least
};

Trend trend_of(const std::vector<double>& values, const std::vector<double>& liquid_fraction) {
  Trend trend;
  double most = 0;
  double least = 2;
  for (std::size_t row = 0; row < values.size(); ++row) {
    trend.is_percentage = trend.is_percentage && !(values[row] < 0 || values[row] > 100.5);
    if (liquid_fraction.empty() || !(values[row] > 0)) continue;
    if (liquid_fraction[row] > most)
      std::tie(most, trend.first) = std::pair(liquid_fraction[row], values[row]);
    if (liquid_fraction[row] < least)
      std::tie(least, trend.last) = std::pair(liquid_fraction[row], values[row]);
  }
  if (liquid_fraction.empty()) return trend;
  trend.is_phase = true;
  for (std::size_t row = 0; row < values.size(); ++row)
    trend.is_phase =
        trend.is_phase && !(values[row] > 0 && (liquid_fraction[row] >= 1 ||
                                                values[row] > 100.5 - 100 * liquid_fraction[row]));
  trend.is_phase = trend.is_phase && std::ranges::count(liquid_fraction, 1) > 0;
  return trend;
}

}  // namespace

std::string full_label(const Column& column) {
  std::string label = column.heading.text;
  const std::vector<UnitClue>& clues = column.heading.clues;
  const std::string unit = !column.cell_unit.empty() ? column.cell_unit
                           : !clues.empty() && label.find(clues.back().text) == std::string::npos
                               ? clues.back().text
                               : "";
  return unit.empty() ? label : label + " (" + unit + ")";
}

bool is_molar(const Column& column) {
  return says(full_label(column), R"(^x%?\(|mole?\b|mole_|\bat\.? ?%)");
}

std::vector<SoluteColumn> find_solute_columns(const Sheet& sheet,
                                              const std::vector<std::size_t>& columns,
                                              const std::vector<double>& liquid_fraction,
                                              Remarks& remarks) {
  std::vector<Candidate> candidates;
  candidates.reserve(columns.size());
  for (const std::size_t column : columns)
    candidates.push_back(candidate_in(sheet.columns[column], column));
  const auto any = [&](Evidence evidence) {
    return std::ranges::count(candidates, evidence, &Candidate::evidence) > 0;
  };
  std::array<std::vector<SoluteColumn>, 2> by_basis;
  for (const auto& [solute, evidence] : candidates) {
    if (evidence == Evidence::none) continue;
    if (evidence != Evidence::stated) {
      const Trend trend =
          trend_of(read_column(sheet, {solute.column, std::nullopt}).values, liquid_fraction);
      if (trend.is_phase) continue;
      const bool minor = trend.first <= most_of_minor_element;
      const bool supported =
          evidence == Evidence::symbol || liquid_fraction.empty() ||
          (minor && (any(Evidence::symbol) ||
                     (!any(Evidence::stated) && trend.last > clear_enrichment * trend.first)));
      if (trend.is_percentage && !supported &&
          (minor || (!any(Evidence::stated) && solute.element != "S"))) {
        remarks.push_back(
            {fmt::format("{} is not taken for the element {}, as it could be something else. Name "
                         "the solutes, as `liquid: {{{}: {}}}`, or `liquid: {{}}` for none",
                         sheet.label(solute.column), solute.element, solute.element,
                         solute.column + 1),
             true});
      }
      if (!trend.is_percentage || !supported) continue;
    }
    by_basis[is_molar(sheet.columns[solute.column]) ? 1 : 0].push_back(solute);
  }
  return by_basis[by_basis[0].empty() ? 1 : 0];
}

}  // namespace ingot
