#include "formats/table/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <span>

#include "formats/table/heading.hpp"

namespace ingot {
namespace {

using RowPattern = std::vector<CellKind>;

/// The separator and the usual row are chosen on about this many lines.
constexpr std::size_t sampled_lines = 2000;
constexpr std::size_t most_lines_above = 200;
constexpr std::size_t longest_stray = 400;
constexpr std::size_t footer_lines = 5;
constexpr int most_quoted_lines = 4;
/// So many lines of text between rows part two tables.
constexpr int parting_lines = 3;

/// Where the line from `start` ends, and how many breaks within quotes it has passed.
std::pair<std::size_t, int> end_of_line(std::string_view text, std::size_t start) {
  const auto break_after = [&](std::size_t at) {
    return std::min(text.find('\n', at), text.size());
  };
  const std::size_t plain = break_after(start);
  std::size_t end = plain;
  for (int breaks = 0; breaks < most_quoted_lines; ++breaks, end = break_after(end + 1)) {
    const std::string_view line = text.substr(start, end - start);
    if (std::ranges::count(line, '"') % 2 == 0) return {end, breaks};
    const std::size_t quote = line.rfind('"');
    if (end == text.size() || (quote > 0 && line.find_first_of(",;\t|", quote - 1) != quote - 1))
      break;
  }
  return {plain, 0};
}

/// Without those that hold only separators.
std::vector<TextLine> find_lines(std::string_view text) {
  std::vector<TextLine> lines;
  lines.reserve(std::ranges::count(text, '\n') + 1);
  int number = 1;
  for (std::size_t start = 0; start < text.size();) {
    const auto [end, breaks] = end_of_line(text, start);
    const TextLine line = {number, static_cast<std::uint32_t>(start),
                           static_cast<std::uint32_t>(end - start)};
    if (line.in(text).find_first_not_of(" \t,;|\"") != std::string_view::npos)
      lines.push_back(line);
    number += breaks + 1;
    start = end + 1;
  }
  return lines;
}

void find_pattern(const TextCells& cells, RowPattern& pattern) {
  pattern.resize(filled_width(cells));
  for (std::size_t n = 0; n < pattern.size(); ++n) pattern[n] = kind_of(cells[n]);
}

struct UsualRow {
  char separator = ',';
  RowPattern pattern{};
  std::ptrdiff_t score = 0;
};

UsualRow usual_row(std::string_view text, const std::vector<TextLine>& lines, char separator) {
  UsualRow usual = {separator};
  std::map<RowPattern, std::ptrdiff_t> values;
  std::ptrdiff_t most = 0;
  RowPattern pattern;
  for (std::size_t n = 0; n < lines.size(); n += 1 + lines.size() / sampled_lines) {
    if (is_comment_line(lines[n].in(text))) continue;
    find_pattern(split_cells(lines[n].in(text), separator), pattern);
    const auto count = std::ranges::count_if(pattern, is_value);
    if (count < 2) continue;
    usual.score += std::ranges::count(pattern, CellKind::text) == 0 ? 2 : 1;
    if ((values[pattern] += count) < most) continue;
    most = values[pattern];
    usual.pattern = pattern;
  }
  return usual;
}

/// Whether runs of tabs only align the cells: every row has as many as its heading, at varying
/// places.
bool tabs_align(std::string_view text, const std::vector<TextLine>& lines) {
  std::optional<std::ptrdiff_t> count;
  std::optional<std::size_t> width;
  bool varies = false;
  TextCells cells;
  for (const TextLine& line : lines) {
    split_cells(line.in(text), '\t', cells);
    const auto filled =
        std::ranges::count_if(cells, [](std::string_view cell) { return !cell.empty(); });
    if (!number_in(cells[0])) {
      if (!width && filled > 1) count = filled;
      continue;
    }
    if (filled != count.value_or(filled)) return false;
    varies = varies || cells.size() != width.value_or(cells.size());
    count = filled;
    width = cells.size();
  }
  return varies;
}

UsualRow find_usual_row(std::string_view text, const std::vector<TextLine>& lines) {
  UsualRow best;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    const UsualRow usual = usual_row(text, lines, separator);
    // Blanks would also split dates and the words of a text column, so they must do clearly better.
    if (usual.score > best.score && (separator != ' ' || usual.score > 2 * best.score))
      best = usual;
  }
  return best.separator == '\t' && tabs_align(text, lines) ? usual_row(text, lines, ' ') : best;
}

enum class LineFit : char {
  row,
  flawed,  ///< it begins as a row does, and has text in the place of a value
  stray,   ///< it has a value in the right place, but begins otherwise
  comment,
  text
};

/// Whether a line would be a row with another separator.
bool is_all_numbers(std::string_view line) {
  return line.size() < longest_stray &&
         line.find_first_not_of("0123456789+-.eE,; \t|") == std::string_view::npos &&
         says(std::string(line), R"(\d[,; \t|]+[-+.]?\d)");
}

LineFit fit_of(const TextCells& cells, const RowPattern& pattern, const UsualRow& usual) {
  int agreed = 0;
  int clashes = 0;
  for (std::size_t n = 0; n < std::min(pattern.size(), usual.pattern.size()); ++n) {
    if (!is_value(usual.pattern[n])) continue;
    agreed += pattern[n] == usual.pattern[n] ? 1 : 0;
    clashes += pattern[n] != usual.pattern[n] && pattern[n] >= CellKind::number ? 1 : 0;
  }
  const auto values = std::ranges::count_if(pattern, is_value);
  const auto lead = static_cast<std::size_t>(std::ranges::find_if(usual.pattern, is_value) -
                                             usual.pattern.begin());
  const bool wordy = usual.separator == ' ' && pattern.size() > usual.pattern.size() && clashes > 0;
  const bool led =
      lead < pattern.size() && cells[lead].find_first_of("+-.0123456789") == 0 && !wordy;
  if (clashes == 0 && values > 0 && (values > 1 || cells.size() > 1)) return LineFit::row;
  if (agreed == 0) return LineFit::text;
  return led ? LineFit::flawed : LineFit::stray;
}

/// Sorts the lines of a text into tables.
class TableFinder {
 public:
  explicit TableFinder(std::string_view text)
      : text_(text), lines_(find_lines(text)), usual_(find_usual_row(text, lines_)) {
    TextCells cells;
    RowPattern pattern;
    fits_.reserve(lines_.size());
    for (const TextLine& line : lines_) {
      split_cells(line.in(text), usual_.separator, cells);
      find_pattern(cells, pattern);
      fits_.push_back(is_comment_line(line.in(text)) ? LineFit::comment
                                                     : fit_of(cells, pattern, usual_));
      if (fits_.back() == LineFit::text && is_all_numbers(line.in(text)))
        fits_.back() = LineFit::stray;
    }
  }

  TableLayout largest() && {
    TableLayout layout = {usual_.separator, usual_.pattern.size()};
    if (usual_.score == 0) return layout;
    while (!is_value(usual_.pattern[layout.width - 1])) --layout.width;
    const std::vector<Block> blocks = find_blocks();
    const Block chosen = *std::ranges::max_element(
        blocks, {}, [](const Block& block) { return block.end - block.first; });
    const std::size_t top = chosen.first - std::min(chosen.first, most_lines_above);
    for (std::size_t n = chosen.first; n > top && fits_[n - 1] != LineFit::row; --n)
      layout.above.push_back(lines_[n - 1]);
    for (std::size_t n = chosen.end; n < std::min(lines_.size(), chosen.end + footer_lines); ++n)
      layout.below.push_back(lines_[n]);
    layout.remarks = remarks_on_rest(chosen);
    std::size_t kept = 0;
    for (std::size_t n = chosen.first; n < chosen.end; ++n) {
      if (fits_[n] < LineFit::comment) lines_[kept++] = lines_[n];
    }
    lines_.resize(kept);
    layout.rows = std::move(lines_);
    return layout;
  }

 private:
  struct Block {
    std::size_t first, end;
  };

  [[nodiscard]] std::string_view line(std::size_t n) const { return lines_[n].in(text_); }

  [[nodiscard]] bool is_heading(std::size_t n) const {
    const TextCells cells = split_cells(line(n), usual_.separator);
    return filled_width(cells) > 1 && std::ranges::any_of(cells, [](std::string_view cell) {
             const Heading heading = parse_heading(std::string(cell));
             return heading.names_time() || heading.names_temperature();
           });
  }

  /// Whether the table goes on after these lines. Headings that it repeats become comments.
  bool goes_on(const Block& block, std::size_t from, std::size_t to) {
    const std::span between = std::span(fits_).subspan(from, to - from);
    const std::size_t above = block.first - 1;
    if (block.first > 0 && (fits_[above] == LineFit::text || fits_[above] == LineFit::stray) &&
        line(to - 1) == line(above)) {
      std::ranges::replace_if(
          between, [](LineFit fit) { return fit > LineFit::flawed; }, LineFit::comment);
      return true;
    }
    const auto words = std::ranges::count(between, LineFit::text);
    if (words > 0 && words + std::ranges::count(between, LineFit::stray) >= parting_lines)
      return false;
    for (std::size_t n = from; n < to; ++n) {
      if (fits_[n] == LineFit::text && is_heading(n)) return false;
    }
    return true;
  }

  std::vector<Block> find_blocks() {
    std::vector<Block> blocks;
    for (std::size_t n = 0; n < fits_.size(); ++n) {
      if (fits_[n] != LineFit::row) continue;
      if (blocks.empty() ||
          (blocks.back().end < n && !goes_on(blocks.back(), blocks.back().end, n))) {
        std::size_t first = n;
        while (first > (blocks.empty() ? 0 : blocks.back().end) &&
               fits_[first - 1] == LineFit::flawed)
          --first;
        blocks.push_back({first, n});
      }
      while (n + 1 < fits_.size() && fits_[n + 1] == LineFit::flawed) ++n;
      blocks.back().end = n + 1;
    }
    return blocks;
  }

  [[nodiscard]] Remarks remarks_on_rest(const Block& block) const {
    std::vector<int> other_rows;
    std::vector<int> dropped;
    std::vector<int> harmless;
    for (std::size_t n = 0; n < fits_.size(); ++n) {
      const bool within = n >= block.first && n < block.end;
      const bool has_value = fits_[n] < LineFit::comment;
      const bool may_be_row =
          fits_[n] == LineFit::row || (has_value && n + 1 == block.first && !is_heading(n));
      if ((within && has_value) || (n < block.first && !may_be_row)) continue;
      (fits_[n] == LineFit::row                             ? other_rows
       : has_value || (within && fits_[n] == LineFit::text) ? dropped
                                                            : harmless)
          .push_back(lines_[n].number);
    }
    Remarks remarks;
    if (!harmless.empty())
      remarks.push_back(
          {"passed over, as comments, repeated headings or a footer: " + line_list(harmless)});
    if (!other_rows.empty()) {
      remarks.push_back({fmt::format("it holds several tables. Only the largest is read, on lines "
                                     "{} to {}, and not {}; give each a file of its own",
                                     lines_[block.first].number, lines_[block.end - 1].number,
                                     line_list(other_rows)),
                         true});
    } else if (!dropped.empty()) {
      remarks.push_back({"left out, as unlike the other rows: " + line_list(dropped) +
                             ". Mend such a line, or begin it with #",
                         true});
    }
    return remarks;
  }

  std::string_view text_;
  std::vector<TextLine> lines_;
  UsualRow usual_;
  std::vector<LineFit> fits_;
};

}  // namespace

TableLayout find_layout(std::string_view text) { return TableFinder(text).largest(); }

bool is_comment_line(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \""), line.size()));
  return line.starts_with("//") ||
         (line.find_first_of("#%!$") == 0 &&
          kind_of(line.substr(0, line.find_first_of(",;\t\""))) == CellKind::text);
}

std::string line_list(const std::vector<int>& numbers) {
  constexpr std::size_t most_shown = 4;
  const std::size_t shown = std::min(numbers.size(), most_shown);
  return fmt::format(
      "line{} {}{}", numbers.size() > 1 ? "s" : "",
      fmt::join(std::span(numbers).first(shown), ", "),
      shown < numbers.size() ? fmt::format(" and {} more", numbers.size() - shown) : "");
}

}  // namespace ingot
