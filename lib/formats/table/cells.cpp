#include "formats/table/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <regex>

#include "formats/text.hpp"

namespace ingot {

std::vector<std::string> split_cells(const std::string& line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (std::size_t n = 0; n < line.size(); ++n) {
    const char letter = line[n];
    if (letter == '"') {
      if (!quoted && n > 0 && line[n - 1] == '"') cells.back() += letter;
      quoted = !quoted;
    } else if (quoted || (letter != separator && (separator != ' ' || letter != '\t'))) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = trimmed(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool is_blank_cell(const std::string& cell) {
  static const std::array<std::string, 8> blanks = {"",    "-",    "---", "na",
                                                    "n/a", "#n/a", "nan", "null"};
  return cell.size() < 5 && std::ranges::count(blanks, lower_case(cell)) > 0;
}

std::optional<CellNumber> number_in(const std::string& cell) {
  static const std::array<std::string, 10> units = {"",        "C", "\u00B0C", "K", "F",
                                                    "\u00B0F", "s", "min",     "h", "%"};
  std::string text = replace_all(cell, "\u2212", "-");
  if (text.starts_with('+') || text.starts_with('\'')) text.erase(0, 1);
  std::ranges::replace(text, ',', '.');
  if (const std::size_t at = text.find_first_of("dD"); at != std::string::npos && at > 0)
    text[at] = 'e';
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  std::string unit = trimmed(text.substr(end - text.data()));
  if (std::ranges::count(units, unit) == 0) return std::nullopt;
  return CellNumber{value, std::move(unit)};
}

std::optional<ClockTime> clock_time_in(const std::string& cell) {
  if (cell.size() > 40 || cell.find(':') == std::string::npos) return std::nullopt;
  static const std::regex form(
      R"((?:(\d{1,4})([-./])(\d{1,2})[-./](\d{1,4})[ T]+)?(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([AaPp][Mm]|Z)?)");
  std::smatch part;
  if (!std::regex_match(cell, part, form)) return std::nullopt;
  const auto whole = [&](int n) { return std::stoi(part[n]); };
  const std::string half = lower_case(part[8]);
  const int hour = half.size() == 2 ? whole(5) % 12 + (half == "pm" ? 12 : 0) : whole(5);
  const double seconds =
      3600.0 * hour + 60 * whole(6) + (part[7].matched ? number_in(part[7])->value : 0);
  if (!part[1].matched) return ClockTime{seconds, false, ""};
  const bool year_first = part[1].length() == 4;
  if (!year_first && part[2] != ".")
    return ClockTime{seconds, true, std::string(part[1].first, part[4].second)};
  const std::chrono::sys_days day =
      std::chrono::year(whole(year_first ? 1 : 4)) / whole(3) / whole(year_first ? 4 : 1);
  return ClockTime{seconds + 86400.0 * static_cast<double>(day.time_since_epoch().count()), true,
                   ""};
}

}  // namespace ingot
