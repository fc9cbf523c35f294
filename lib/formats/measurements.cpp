#include "formats/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <regex>

#include "formats/table/pairing.hpp"
#include "formats/table/readings.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

const std::map<std::string, std::string>& measured_units() {
  static const std::map<std::string, std::string> units = {{"time", "s"},
                                                           {"distance", "m"},
                                                           {"x", "m"},
                                                           {"y", "m"},
                                                           {"z", "m"},
                                                           {"temperature", "C"},
                                                           {"concentration", "wt%"},
                                                           {"liquid_fraction", ""},
                                                           {"speed", "m/s"}};
  return units;
}

struct Meaning {
  std::string owner{}, quantity{}, solute{};
  std::string stated_unit{};
  bool is_channel = false;

  [[nodiscard]] bool is_abscissa() const {
    return !quantity.empty() &&
           (measured_units().at(quantity) == "s" || measured_units().at(quantity) == "m");
  }
  [[nodiscard]] bool is_measured() const { return !quantity.empty() && !is_abscissa(); }
};

/// From such as "E.temperature" or "low.concentration_Mn".
Meaning named_meaning(const std::string& name) {
  static const std::regex form(R"((?:(.*)\.)?([A-Za-z0-9 _+-]+))");
  constexpr std::size_t longest_name = 200;
  constexpr std::string_view of_solute = "concentration_";
  std::smatch part;
  if (name.size() > longest_name || !std::regex_match(name, part, form)) return {};
  const std::string word = trimmed(part[2]);
  const std::string quantity = replace_all(replace_all(lower_case(word), " ", "_"), "-", "_");
  if (quantity.starts_with(of_solute))
    return {part[1], "concentration", word.substr(of_solute.size())};
  return measured_units().contains(quantity) ? Meaning{part[1], quantity} : Meaning{};
}

std::string before_brackets(const std::string& text) {
  return trimmed(text.substr(0, text.find_first_of("([")));
}

Meaning meaning_of(const Sheet& sheet, std::size_t index) {
  const Column& column = sheet.columns[index];
  const Heading& heading = column.heading;
  if (column.other_half.value_or(index) < index) return {};
  for (const std::string& name : {before_brackets(heading.text), heading.name}) {
    if (Meaning meaning = named_meaning(name); !meaning.quantity.empty()) return meaning;
  }
  if (!column.has_values()) return {};
  if (holds_variable(column, {"time", "s"})) return {.quantity = "time", .is_channel = true};
  if (holds_variable(column, {"temperature", "C"}))
    return {.owner = heading.name, .quantity = "temperature", .is_channel = true};
  return {};
}

void restate(const Sheet& sheet, const std::vector<std::string>& stated,
             std::vector<Meaning>& meanings) {
  std::map<std::size_t, Meaning> given;
  for (const std::string& entry : stated) {
    const std::size_t equals = entry.find('=');
    const std::string heading = trimmed(entry.substr(0, equals));
    Meaning meaning = named_meaning(before_brackets(heading));
    if (equals == std::string::npos || meaning.quantity.empty())
      sheet.fail(
          "--column '" + entry +
          "' is not of the form HEADING=COLUMN, such as 'time (min)=1' or 'A.temperature (K)=TC2'");
    meaning.stated_unit = unbracketed(trimmed(heading.substr(before_brackets(heading).size())));
    const std::vector<std::size_t> columns = sheet.find(trimmed(entry.substr(equals + 1)));
    if (columns.size() > 1)
      sheet.fail("--column '" + entry + "' fits several columns; give the number of one");
    given[columns[0]] = meaning;
  }
  for (const auto& [column, meaning] : given) {
    for (Meaning& other : meanings) {
      if (other.is_abscissa() == meaning.is_abscissa()) other = {};
    }
  }
  for (const auto& [column, meaning] : given) meanings[column] = meaning;
}

/// A value goes with the nearest on its left of those that have the first one's quantity. Of two
/// side by side, one that is plainly named wins, and then the first.
std::vector<std::size_t> abscissas_among(const std::vector<Meaning>& meanings) {
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < meanings.size(); ++n) {
    if (meanings[n].is_abscissa()) found.push_back(n);
  }
  if (found.empty()) return found;
  const auto named =
      std::ranges::find(found, false, [&](std::size_t n) { return meanings[n].is_channel; });
  const Meaning& leader = meanings[named != found.end() ? *named : found[0]];
  std::erase_if(found, [&](std::size_t n) {
    return meanings[n].quantity != leader.quantity || meanings[n].is_channel != leader.is_channel;
  });
  found.erase(std::unique(found.begin(), found.end(),
                          [](std::size_t one, std::size_t next) { return next == one + 1; }),
              found.end());
  return found;
}

}  // namespace

Measurements read_measurements(const Sheet& sheet, const std::vector<std::string>& stated) {
  std::vector<Meaning> meanings;
  for (std::size_t n = 0; n < sheet.columns.size(); ++n) meanings.push_back(meaning_of(sheet, n));
  restate(sheet, stated, meanings);
  const std::vector<std::size_t> abscissas = abscissas_among(meanings);
  if (abscissas.empty() || std::ranges::none_of(meanings, &Meaning::is_measured)) {
    sheet.fail(fmt::format(
        "found no header that names time, distance, x, y or z, and a quantity such as "
        "'E.temperature (K)', 'h55.concentration', 'liquid_fraction' or 'speed'. It has the "
        "columns {}; say what they are, as in --column 'time (min)=1' --column 'E.temperature=2'",
        sheet.listed()));
  }
  Measurements found;
  std::ranges::copy_if(sheet.remarks, std::back_inserter(found.doubts), &Remark::doubtful);
  std::map<std::size_t, std::vector<double>> read;
  const auto values_of = [&](std::size_t n) -> const std::vector<double>& {
    if (read.contains(n)) return read[n];
    const Meaning& meaning = meanings[n];
    const std::string heading = (meaning.owner.empty() ? ""
                                 : meaning.is_channel  ? "PROBE."
                                                       : meaning.owner + ".") +
                                meaning.quantity;
    Readings readings =
        read_column(sheet, {n, measured_units().at(meaning.quantity), meaning.stated_unit,
                            fmt::format("State it, as in --column '{} (UNIT)={}'", heading, n + 1),
                            meaning.is_abscissa()});
    append(found.doubts, readings.doubts);
    return read[n] = std::move(readings.values);
  };
  for (std::size_t n = 0; n < meanings.size(); ++n) {
    const Meaning& meaning = meanings[n];
    const Column& column = sheet.columns[n];
    if (meaning.quantity.empty() && stated.empty() && column.has_values() && !column.is_clock() &&
        !column.heading.names_counter())
      found.doubts.push_back(
          {sheet.label(n) + " names no quantity and is left out. Choose the columns with --column",
           true});
    if (!meaning.is_measured()) continue;
    const std::size_t along = nearest_on_left(abscissas, n);
    values_of(along);
    try {
      values_of(n);
    } catch (const Error& error) {
      if (!meaning.is_channel) throw;
      found.doubts.push_back({sheet.label(n) + " is left out: " + error.what(), true});
      continue;
    }
    const MeasuredSeries& series = found.series.emplace_back(
        MeasuredSeries{meanings[along].quantity, meaning.owner, meaning.quantity, meaning.solute,
                       meaning.is_channel, n, along, values_of(along), values_of(n)});
    std::vector<int> unplaced;
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      if (std::isnan(series.where[row]) && !std::isnan(series.values[row]))
        unplaced.push_back(sheet.line_of(row));
    }
    if (!unplaced.empty())
      found.doubts.push_back(
          {fmt::format("{}: left out, for lack of a {}: {}. Fill or delete such rows",
                       sheet.label(n), series.abscissa, line_list(unplaced)),
           true});
  }
  return found;
}

}  // namespace ingot
