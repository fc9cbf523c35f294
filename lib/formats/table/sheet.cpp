#include "formats/table/sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <regex>

#include "formats/table/cells.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

using Record = Sheet::Record;
using Records = std::vector<Record>;

/// The separator is chosen on this many lines from the end, where there are no titles.
constexpr std::ptrdiff_t sampled_lines = 200;

constexpr double seconds_a_day = 86400;

bool is_value(const std::string& cell) { return number_in(cell) || clock_time_in(cell); }

bool is_comment(const Record& record) {
  return !record.cells.empty() && record.cells[0].find_first_of("#%!$") == 0 &&
         !is_blank_cell(record.cells[0]);
}

std::ptrdiff_t values_in(const Record& record) {
  return is_comment(record) ? 0 : std::ranges::count_if(record.cells, is_value);
}

char find_separator(const std::vector<std::string>& lines) {
  char best = ',';
  std::ptrdiff_t most = 0;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::ptrdiff_t score = 0;
    for (auto line = lines.end() - std::min(std::ssize(lines), sampled_lines); line != lines.end();
         ++line) {
      const Record record = {0, split_cells(*line, separator)};
      if (const auto values = values_in(record); values >= 2)
        score += values == std::ssize(record.cells) ? 2 : 1;
    }
    // Blanks would also split the words of a text column, so they must do clearly better.
    if (score > most && (separator != ' ' || score >= 2 * most)) {
      best = separator;
      most = score;
    }
  }
  return best;
}

bool is_unit(const std::string& cell) {
  const std::array common = {"s", "C", "", "W/(m K)", "J/(kg K)", "W/(m2 K)"};
  return cell.find_first_of("([") == 0 || cell == "-" ||
         (!cell.empty() && cell != "h" && cell != "k" && cell != "c" && cell != "d" &&
          cell != "f" && std::ranges::any_of(common, [&](const char* unit) {
            return find_conversion(cell, unit).has_value();
          }));
}

std::string unbracketed(const std::string& unit) {
  const bool wrapped = unit.size() > 1 && unit.find_first_of("([") == 0 &&
                       unit.find_last_of(")]") == unit.size() - 1;
  return wrapped ? trimmed(unit.substr(1, unit.size() - 2)) : unit;
}

/// From such as "T (K)", "h [W/m2K]", "t/min" or "T_K".
Sheet::Column parse_heading(const std::string& heading) {
  static const std::regex bracketed(R"((.*?)\s*([(\[].*[)\]]))");
  static const std::regex suffixed("(.+?)\\s*(?:[/_]| in )\\s*(K|C|F|\u00B0C|\u00B0F|s|ms|min|h)");
  std::smatch part;
  if (heading.size() < 200 &&
      (std::regex_match(heading, part, bracketed) || std::regex_match(heading, part, suffixed)))
    return {heading, part[1], unbracketed(part[2])};
  return {heading, heading, ""};
}

/// From the rows above the data, nearest first.
std::vector<Sheet::Column> find_columns(Records above, std::size_t width) {
  for (Record& record : above) {
    if (!is_comment(record)) continue;
    record.cells[0] = trimmed(record.cells[0].substr(1));
    if (record.cells[0].empty()) record.cells.erase(record.cells.begin());
  }
  const auto fits = [&](std::size_t n) {
    return n < above.size() && above[n].cells.size() == width;
  };
  const bool units_row =
      fits(1) && above[0].cells.size() <= width && std::ranges::any_of(above[0].cells, is_unit);
  std::vector<Sheet::Column> columns(width);
  if (!units_row && !fits(0)) return columns;
  above[0].cells.resize(width);
  for (std::size_t n = 0; n < width; ++n) {
    columns[n] = parse_heading(above[units_row ? 1 : 0].cells[n]);
    if (units_row && !is_blank_cell(above[0].cells[n]))
      columns[n].unit = unbracketed(above[0].cells[n]);
  }
  return columns;
}

std::string not_a_number(const std::string& cell) {
  const bool grouped = cell.find(',') != std::string::npos && cell.find('.') != std::string::npos;
  return "'" + cell + "' is not a number" +
         (grouped ? "; save the file without thousands separators" : "");
}

/// Such as 1,500 in a column whose other numbers have decimal points, or the reverse.
void refuse_thousands(const Sheet& sheet, std::size_t column) {
  const auto has = [&](char mark) {
    return std::ranges::any_of(sheet.records, [&](const Record& record) {
      return record.cells[column].find(mark) != std::string::npos;
    });
  };
  if (!has('.') || !has(',')) return;
  static const std::regex grouped(R"([-+]?[1-9]\d{0,2}[.,]\d{3})");
  for (const Record& record : sheet.records) {
    const std::string& cell = record.cells[column];
    if (cell.size() < 9 && std::regex_match(cell, grouped)) {
      sheet.fail(record, "'" + cell +
                             "' is ambiguous in a column with both commas and points; save the "
                             "file without thousands separators");
    }
  }
}

/// Seconds from the first of a column's clock times.
class Stopclock {
 public:
  std::optional<double> operator()(const ClockTime& now) {
    if (!first_) first_ = now;
    if (now.date != first_->date) return std::nullopt;
    if (!now.dated && now.seconds + days_ < last_ - seconds_a_day / 2) days_ += seconds_a_day;
    last_ = now.seconds + days_;
    return last_ - first_->seconds;
  }

 private:
  std::optional<ClockTime> first_;
  double days_ = 0, last_ = 0;
};

}  // namespace

// The data are the rows that have a value in the column in which the last of them begins.
Sheet::Sheet(const std::string& text, std::string file) : name(std::move(file)) {
  const std::vector<std::string> lines = split(text, '\n');
  const char separator = find_separator(lines);
  Records all;
  for (int line = 0; line < std::ssize(lines); ++line) {
    if (auto cells = split_cells(lines[line], separator); !cells.empty())
      all.push_back({line + 1, std::move(cells)});
  }
  const auto last = std::find_if(all.rbegin(), all.rend(),
                                 [](const Record& record) { return values_in(record) >= 2; });
  if (last == all.rend())
    throw Error(Status::bad_input, name + ": found no row with two or more numbers");
  const auto lead =
      static_cast<std::size_t>(std::ranges::find_if(last->cells, is_value) - last->cells.begin());
  const auto first = std::ranges::find_if(all, [&](const Record& record) {
    return !is_comment(record) && record.cells.size() > lead + 1 && is_value(record.cells[lead]);
  });
  const Records above(std::make_reverse_iterator(first), all.rend());
  std::size_t width = std::max(first->cells.size(), last->cells.size());
  if (!above.empty() && !is_comment(above[0]) && separator != ' ') {
    if (above[0].cells.size() > 1 && above[0].cells.size() < width && separator == ',' &&
        !is_unit(above[0].cells[0]))
      fail(*first,
           "there are more cells than headings; decimal commas need semicolons between cells, or "
           "quotes");
    width = std::max(width, above[0].cells.size());
  }
  columns = find_columns(above, width);
  for (auto record = first; record != all.end(); ++record) {
    const bool repeated_heading = std::ranges::count(above, record->cells, &Record::cells) > 0;
    const bool footer = record >= last.base() && values_in(*record) == 0;
    if (is_comment(*record) || repeated_heading || footer) continue;
    if (record->cells.size() > width) fail(*record, "this row has more cells than the others");
    record->cells.resize(width);
    records.push_back(std::move(*record));
  }
}

void Sheet::fail(const Record& record, const std::string& reason) const {
  throw Error(Status::bad_input, fmt::format("{}:{}: {}", name, record.line, reason));
}

std::string Sheet::listed() const {
  std::vector<std::string> names;
  for (const Column& column : columns)
    names.push_back(column.heading.empty() ? std::to_string(names.size() + 1)
                                           : "'" + column.heading + "'");
  return fmt::format("{}", fmt::join(names, ", "));
}

std::size_t Sheet::find(const std::string& wanted) const {
  const std::string sought = lower_case(trimmed(wanted));
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (columns[n].heading == wanted || columns[n].name == wanted) return n;
  }
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (lower_case(columns[n].heading) == sought || lower_case(columns[n].name) == sought ||
        std::to_string(n + 1) == sought)
      return n;
  }
  throw Error(Status::bad_input,
              fmt::format("{}: there is no column '{}'; it has {}", name, wanted, listed()));
}

std::vector<std::size_t> Sheet::numeric_columns() const {
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (std::ranges::any_of(records,
                            [n](const Record& record) { return is_value(record.cells[n]); }))
      found.push_back(n);
  }
  return found;
}

std::vector<double> Sheet::values(std::size_t column, const std::string& unit) const {
  refuse_thousands(*this, column);
  std::vector<double> found;
  Stopclock clock;
  std::string last_unit = unit;
  std::array<double, 2> conversion = {1, 0};
  for (const Record& record : records) {
    const std::string& cell = record.cells[column];
    if (is_blank_cell(cell)) {
      found.push_back(NAN);
    } else if (const auto reading = number_in(cell)) {
      const std::string& given = reading->unit.empty() ? columns[column].unit : reading->unit;
      if (given != last_unit) {
        const auto known = find_conversion(given.empty() ? unit : given, unit);
        if (!known) {
          fail(record, fmt::format("column {} is in '{}', which cannot be turned into {}",
                                   column + 1, given, unit.empty() ? "a plain number" : unit));
        }
        conversion = *known;
        last_unit = given;
      }
      found.push_back(reading->value * conversion[0] + conversion[1]);
    } else if (const auto time = clock_time_in(cell); time && unit == "s") {
      const auto elapsed = clock(*time);
      if (!elapsed)
        fail(record,
             "the date changes, and its order of day and month is unknown; save it as 2024-03-01");
      found.push_back(*elapsed);
    } else {
      fail(record, not_a_number(cell));
    }
  }
  return found;
}

}  // namespace ingot
