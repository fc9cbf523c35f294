#include <fmt/format.h>
#include <fmt/ranges.h>

#include <regex>

#include "formats/calphad/path_columns.hpp"
#include "formats/table/cells.hpp"
#include "formats/text.hpp"

namespace ingot {
namespace {

/// Longer lines are no headings, and would strain a regular expression.
constexpr std::size_t longest_heading_line = 2000;

/// Such as "col-1=T, col-2=W(LIQUID,C),". Every phase region repeats them.
void add_console_headings(const std::string& line, std::vector<std::string>& headings) {
  static const std::regex entry(R"(col-(\d{1,3})=([^\s,(]+(\([^)]*\))?))");
  if (line.size() > longest_heading_line) return;
  for (auto match = std::sregex_iterator(line.begin(), line.end(), entry);
       match != std::sregex_iterator(); ++match) {
    if (std::stoul((*match)[1]) == headings.size() + 1) headings.push_back((*match)[2]);
  }
}

/// A line's leading numbers, less the pen commands that may follow them.
std::vector<std::string> leading_numbers(const std::string& line) {
  std::vector<std::string> cells = split_cells(line, ' ');
  cells.erase(std::ranges::find_if(cells,
                                   [](const std::string& cell) {
                                     return !number_in(cell) || !number_in(cell)->unit.empty();
                                   }),
              cells.end());
  return cells;
}

}  // namespace

std::optional<std::string> thermo_calc_as_table(const std::string& text) {
  if (text.find("col-1=") == std::string::npos && text.find("XTEXT") == std::string::npos)
    return std::nullopt;
  std::vector<std::string> headings;
  std::vector<std::string> lines = split(text, '\n');
  for (std::string& line : lines) {
    line = trimmed(line);
    add_console_headings(line, headings);
    if (line.starts_with("XTEXT") || line.starts_with("YTEXT")) {
      headings.resize(2);
      headings[line[0] == 'X' ? 0 : 1] = trimmed(line.substr(5));
    }
    const std::vector<std::string> numbers = leading_numbers(line);
    line = numbers.size() == headings.size() ? fmt::format("{}", fmt::join(numbers, "\t")) : "";
  }
  // The console works in kelvin.
  std::ranges::replace(headings, std::string("T"), std::string("T (K)"));
  lines[0] = fmt::format("{}", fmt::join(headings, "\t"));
  return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace ingot
