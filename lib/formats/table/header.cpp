#include "formats/table/header.hpp"

#include <algorithm>
#include <regex>

#include "formats/text.hpp"
#include "formats/units.hpp"

namespace ingot {
namespace {

using HeaderCells = std::vector<std::string>;

/// Headings are looked for in so many lines above the rows.
constexpr std::size_t header_depth = 12;

struct HeaderRow {
  int line;
  bool is_comment;
  HeaderCells cells;
  std::ptrdiff_t score = 0;  ///< how many of them read as headings
  bool gives_units = false;
};

bool has_words(std::string_view line) {
  return std::ranges::any_of(
      line, [](unsigned char letter) { return std::isalpha(letter) != 0 || letter > 127; });
}

/// The words of a line. What stands in brackets is one word, and belongs to a name before it.
TextCells phrases(std::string_view line, bool attach_brackets) {
  TextCells found;
  std::ptrdiff_t depth = 0;
  for (const std::string_view word : split_cells(line, ' ')) {
    const bool attached =
        !found.empty() && (depth > 0 || (attach_brackets && (word.find_first_of("([/") == 0 ||
                                                             found.back().ends_with('/'))));
    if (!attached) found.push_back(word);
    found.back() = {found.back().data(), word.data() + word.size()};
    for (const char letter : word)
      depth += letter == '(' || letter == '[' ? 1 : letter == ')' || letter == ']' ? -1 : 0;
  }
  return found;
}

/// Joins words until `ends(word, next)`.
template <class Ends>
TextCells grouped(const TextCells& words, Ends ends) {
  TextCells groups;
  for (std::size_t n = 0; n < words.size(); ++n) {
    if (n == 0 || ends(words[n - 1], words[n])) groups.push_back(words[n]);
    groups.back() = {groups.back().data(), words[n].data() + words[n].size()};
  }
  return groups;
}

std::ptrdiff_t letters_in(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
}

/// Each word goes to the cell of `row` that it stands over. Empty if one stands over none.
TextCells by_position(std::string_view line, std::string_view row) {
  const TextCells columns = split_cells(row, ' ');
  TextCells cells(columns.size());
  for (const std::string_view word : phrases(line, false)) {
    const auto from = letters_in({line.data(), word.data()});
    const auto under = std::ranges::find_if(columns, [&](std::string_view cell) {
      const auto start = cell.data() - row.data();
      return start < from + letters_in(word) + 2 && from < start + std::ssize(cell);
    });
    if (under == columns.end() || !cells[under - columns.begin()].empty()) return {};
    cells[under - columns.begin()] = word;
  }
  return cells;
}

/// Empty unless the words fall into one heading for each cell of `row`.
TextCells over_blank_separated(std::string_view line, std::string_view row) {
  const TextCells words = phrases(line, true);
  const auto wide_gap = [](std::string_view word, std::string_view next) {
    return next.data() - word.data() > std::ssize(word) + 1 || *(next.data() - 1) == '\t';
  };
  const auto unit_ends = [](std::string_view word, std::string_view /*next*/) {
    return word.ends_with(')') || word.ends_with(']');
  };
  const auto no_unit_follows = [](std::string_view /*word*/, std::string_view next) {
    return !is_known_unit(std::string(next));
  };
  for (const TextCells& cells :
       {grouped(words, wide_gap), split_cells(line, ','), split_cells(line, ';'), words,
        grouped(words, unit_ends), phrases(line, false), grouped(words, no_unit_follows)}) {
    if (cells.size() == split_cells(row, ' ').size()) return cells;
  }
  return line.find_first_of("([") == line.find_first_not_of(' ') ? by_position(line, row)
                                                                 : TextCells{};
}

/// TS and RN are Campbell's, for a time stamp and a record's number.
bool is_unit_cell(const std::string& cell) {
  const bool lone_name = cell.size() == 1 && std::string_view("hkcdfgrwvjHGSRWVJ").find(cell[0]) !=
                                                 std::string_view::npos;
  return cell == "-" || cell == "TS" || cell == "RN" || unbracketed(cell) != cell ||
         (!lone_name && is_known_unit(cell));
}

HeaderRow judged(HeaderRow row) {
  std::ptrdiff_t units = 0;
  std::ptrdiff_t filled = 0;
  for (const std::string& cell : row.cells) {
    filled += cell.empty() ? 0 : 1;
    if (is_unit_cell(cell)) {
      ++units;
    } else if (const Heading heading = parse_heading(cell); heading.names_time() ||
                                                            heading.names_temperature() ||
                                                            !heading.known_unit().empty()) {
      ++row.score;
    }
  }
  row.gives_units = units > 0 && 3 * units >= filled && 3 * row.score <= units;
  return row;
}

/// None if the line cannot be matched to the columns.
std::optional<HeaderRow> place(std::string_view text, const TextLine& line,
                               const TableLayout& layout) {
  std::string_view words = line.in(text);
  const std::string_view first_row = layout.rows.front().in(text);
  TextCells cells = split_cells(words, layout.separator);
  const bool heads_counter =
      cells[0] == "#" && cells.size() >= layout.width && layout.separator != ' ' &&
      (cells.size() == split_cells(first_row, layout.separator).size() || layout.separator != '\t');
  const bool comment = is_comment_line(words) && !heads_counter;
  if (comment && !words.starts_with('"')) {
    words.remove_prefix(std::min(words.find_first_not_of("#%!$/ \t"), words.size()));
    cells = split_cells(words, layout.separator);
  }
  if (layout.separator == ' ' || (cells.size() == 1 && layout.separator == '\t'))
    cells = over_blank_separated(words, first_row);
  const HeaderRow row = judged({line.number, comment, {cells.begin(), cells.end()}});
  const bool spans = cells.size() >= layout.width && filled_width(cells) > 1;
  const bool lone_unit = cells.size() == 1 || (filled_width(cells) == 1 && layout.width > 2 &&
                                               !is_known_unit(unbracketed(row.cells[0])));
  return spans || (row.gives_units && !lone_unit) ? std::optional(row) : std::nullopt;
}

/// Whether a row has a unit of time or of temperature under a name of that.
bool gives_units_to(const HeaderRow& row, const HeaderRow& names) {
  for (std::size_t n = 0; n < std::min(row.cells.size(), names.cells.size()); ++n) {
    const Heading above = parse_heading(names.cells[n]);
    const std::string unit = unbracketed(row.cells[n]);
    if (above.known_unit().empty() && ((above.names_temperature() && find_conversion(unit, "C")) ||
                                       (above.names_time() && find_conversion(unit, "s"))))
      return true;
  }
  return false;
}

/// From the top down.
std::vector<HeaderRow> header_rows(std::string_view text, const TableLayout& layout) {
  std::vector<HeaderRow> rows;
  bool named = false;
  for (std::size_t n = 0; n < std::min(layout.above.size(), header_depth); ++n) {
    const std::string_view line = layout.above[n].in(text);
    if (!has_words(line) && line.find('%') == std::string_view::npos) continue;
    if (const auto row = place(text, layout.above[n], layout)) {
      rows.insert(rows.begin(), *row);
      named = named || (!row->gives_units && (!row->is_comment || row->score > 0));
    } else if (named) {
      break;
    }
  }
  for (std::size_t n = 1; n < rows.size(); ++n)
    rows[n].gives_units =
        rows[n].gives_units || (!rows[n - 1].is_comment && gives_units_to(rows[n], rows[n - 1]));
  return rows;
}

/// From lines such as "Sig2  Temperature (C)" or "# column 2: T/K".
Header listed_header(std::string_view text, const TableLayout& layout) {
  static const std::regex entry(R"(^\W*(sig|col(?:umn)?)[ .]*(\d{1,3})\s*[-:=\t,;]\s*(.+)$)",
                                std::regex::icase);
  constexpr std::size_t longest_entry = 200;
  Header header;
  for (std::size_t n = layout.above.size(); n-- > 0;) {
    const std::string words(layout.above[n].in(text));
    std::smatch part;
    if (words.size() > longest_entry || !std::regex_match(words, part, entry) ||
        std::stoul(part[2]) != header.cells + 1)
      continue;
    header.headings.push_back(parse_heading(part[3]));
    header.lines.push_back(layout.above[n].number);
    header.marks_events = part[1] == "Sig";  // TA Instruments
    ++header.cells;
  }
  return header.cells >= layout.width ? header : Header{};
}

void add_units(const HeaderRow& row, std::vector<Heading>& headings) {
  for (std::size_t n = 0; n < std::min(row.cells.size(), headings.size()); ++n) {
    const std::string unit = unbracketed(row.cells[n].substr(row.cells[n].find('=') + 1));
    if (kind_of(unit) != CellKind::blank) headings[n].clues.push_back({unit, UnitClue::firm});
  }
}

/// A heading may go on in other rows.
void fill_in(const HeaderRow& row, std::vector<Heading>& headings) {
  for (std::size_t n = 0; n < std::min(row.cells.size(), headings.size()); ++n) {
    const Heading other = parse_heading(row.cells[n]);
    if (headings[n].text.empty() && other.names_time()) headings[n] = other;
    if (headings[n].known_unit().empty() && !other.known_unit().empty())
      headings[n].clues.push_back({other.known_unit(), UnitClue::likely});
  }
}

}  // namespace

Header find_header(std::string_view text, const TableLayout& layout) {
  if (Header listed = listed_header(text, layout); listed.cells > 0) return listed;
  const std::vector<HeaderRow> rows = header_rows(text, layout);
  Header header;
  if (rows.empty()) {
    const auto words = std::ranges::find_if(layout.above, [&](const TextLine& line) {
      return has_words(line.in(text)) && !line.in(text).starts_with("sep=");
    });
    if (words != layout.above.end()) header.unplaced = *words;
    return header;
  }
  const auto names = std::ranges::max_element(rows, {}, [](const HeaderRow& row) {
    return std::tuple(!row.gives_units, row.score, !row.is_comment, row.line);
  });
  auto units =
      std::find_if(names, rows.end(), [](const HeaderRow& row) { return row.gives_units; });
  if (units == rows.end() && names != rows.begin() && names[-1].gives_units) units = names - 1;
  for (const std::string& cell : names->cells) header.headings.push_back(parse_heading(cell));
  header.cells = names->cells.size();
  if (units != rows.end()) add_units(*units, header.headings);
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const bool adds = row != names && row != units && row->score > 0;
    if (adds) fill_in(*row, header.headings);
    if (adds || row == names || row == units) header.lines.push_back(row->line);
  }
  return header;
}

}  // namespace ingot
