#include "formats/table/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "formats/table/clock.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"

namespace ingot {
namespace {

constexpr std::size_t longest_number = 64;
constexpr std::size_t longest_word = 12;

std::string_view without_blanks(std::string_view text) {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) text.remove_prefix(1);
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) text.remove_suffix(1);
  return text;
}

/// Where the cell that begins at `start` ends.
std::size_t end_of_cell(std::string_view line, std::size_t start, char separator) {
  bool quoted = false;
  const std::size_t opening = line.find_first_not_of(' ', start);
  const bool may_quote = opening != std::string_view::npos && line[opening] == '"';
  for (std::size_t at = start; at < line.size(); ++at) {
    if (may_quote && line[at] == '"') quoted = !quoted;
    if (!quoted && (line[at] == separator || (separator == ' ' && line[at] == '\t'))) return at;
  }
  return line.size();
}

bool may_follow_number(std::string_view unit) {
  static std::string last_found;
  if (unit.empty() || unit == last_found) return true;
  if (unit.size() > longest_word || unit.find_first_of("([.,:/-*0123456789") == 0) return false;
  const std::string text(unit);
  const bool fits = std::ranges::any_of(std::array{"C", "s", "wt%", "m"}, [&](const char* wanted) {
    return find_conversion(text, wanted).has_value();
  });
  if (fits) last_found = text;
  return fits;
}

}  // namespace

void split_cells(std::string_view line, char separator, TextCells& cells) {
  cells.clear();
  for (std::size_t start = 0, end = 0; start <= line.size(); start = end + 1) {
    if (separator == ' ') start = line.find_first_not_of(" \t", start);
    if (start == std::string_view::npos) break;
    end = end_of_cell(line, start, separator);
    std::string_view cell = without_blanks(line.substr(start, end - start));
    if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
      cell = without_blanks(cell.substr(1, cell.size() - 2));
    const bool half_of_day = cell == "AM" || cell == "PM" || cell == "am" || cell == "pm";
    if (separator == ' ' && half_of_day && !cells.empty()) {
      cells.back() = {cells.back().data(), cell.data() + cell.size()};
    } else {
      cells.push_back(cell);
    }
  }
}

TextCells split_cells(std::string_view line, char separator) {
  TextCells cells;
  split_cells(line, separator, cells);
  return cells;
}

std::size_t filled_width(const TextCells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

CellKind kind_of(std::string_view cell) {
  static constexpr std::array blanks = {"na",   "n/a",  "#n/a",   "nan",
                                        "null", "none", "\u2013", "\u2014"};
  static constexpr std::array faults = {"open",    "over",  "under",    "burnout",  "ol",
                                        "ovr",     "ovld",  "overload", "overflow", "overrange",
                                        "inf",     "err",   "error",    "fault",    "#value!",
                                        "#div/0!", "#num!", "#ref!"};
  if (cell.find_first_not_of('-') == std::string_view::npos) return CellKind::blank;
  if (number_in(cell)) return CellKind::number;
  if (stamp_in(cell)) return CellKind::clock;
  if (cell.size() > longest_word) return CellKind::text;
  if (cell.size() > 2 && cell.find_first_not_of("+*") == std::string_view::npos)
    return CellKind::fault;
  const std::string word =
      lower_case(std::string(cell.substr(cell.find_first_of("+-") == 0 ? 1 : 0)));
  if (std::ranges::count(blanks, word) > 0) return CellKind::blank;
  return std::ranges::count(faults, word) > 0 ? CellKind::fault : CellKind::text;
}

std::optional<CellNumber> number_in(std::string_view cell) {
  if (cell.starts_with('\'')) cell.remove_prefix(1);
  double sign = 1;
  for (const std::string_view mark : {"+", "-", "\u2212", "\u2013"}) {
    if (!cell.starts_with(mark)) continue;
    sign = mark == "+" ? 1 : -1;
    cell = without_blanks(cell.substr(mark.size()));
    break;
  }
  if (cell.size() > longest_number || cell.find_first_of("0123456789.,") != 0) return std::nullopt;
  std::array<char, longest_number> text{};
  std::ranges::transform(cell, text.begin(), [](char letter) {
    return letter == ',' ? '.' : letter == 'd' || letter == 'D' ? 'e' : letter;
  });
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + cell.size(), value);
  const std::string_view unit = without_blanks(cell.substr(end - text.data()));
  if (error != std::errc() || !may_follow_number(unit)) return std::nullopt;
  return CellNumber{sign * value, unit};
}

}  // namespace ingot
