#include "formats/table/readings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/table/fault_codes.hpp"
#include "formats/table/timeline.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"

namespace ingot {
namespace {

/// Times that begin this many of their spans from zero are probably dates.
constexpr double distant_start = 10;
/// Unless that is less than this many seconds.
constexpr double short_wait = 600;
/// Dates since 1973 in seconds from 1970, and since 1954 in days from 1900, are more than this.
constexpr double calendar_seconds = 1e8;
/// From here on, a row of whole numbers that rise by one is unlikely to have been typed.
constexpr std::size_t long_count = 10;

/// No specific heat or density of a casting is less; in kJ/(kg K) or g/cm3 all are.
constexpr double least_in_si = 25;

bool is_grouped(std::string_view cell) {
  if (cell.find_first_of("+-") == 0) cell.remove_prefix(1);
  const std::size_t mark = cell.find_first_not_of("0123456789");
  return mark >= 1 && mark <= 3 && cell[0] != '0' && cell.size() == mark + 4 &&
         (cell[mark] == '.' || cell[mark] == ',') &&
         cell.find_first_not_of("0123456789", mark + 1) == std::string_view::npos;
}

/// Looks out for such as 1,500, where it may mean 1500.
class ThousandsWatch {
 public:
  void see(std::size_t row, std::string_view cell, double value) {
    const std::size_t at = cell.find_first_of(".,");
    const bool grouped = is_grouped(cell);
    const bool whole = at == std::string_view::npos;
    if (!whole) (cell[at] == ',' ? commas_ : points_).see(row, grouped);
    if ((grouped && last_whole_) || (whole && last_grouped_)) {
      const double marked = grouped ? value : last_;
      const double plain = grouped ? last_ : value;
      jumps_ = jumps_ || (std::abs(plain) >= 100 && std::abs(marked) < 10 && marked * plain > 0);
    }
    wholes_ += whole ? 1 : 0;
    last_ = value;
    last_grouped_ = grouped;
    last_whole_ = whole;
  }

  [[nodiscard]] std::optional<std::size_t> ambiguous_row(bool file_has_points) const {
    if (commas_.seen && points_.seen) return commas_.grouped ? commas_.grouped : points_.grouped;
    if (commas_.seen)
      return !commas_.decimal && (jumps_ || file_has_points) ? commas_.grouped : std::nullopt;
    return !points_.decimal && jumps_ ? points_.grouped : std::nullopt;
  }

  [[nodiscard]] bool all_grouped() const {
    return wholes_ == 0 && !commas_.decimal && !points_.decimal;
  }
  [[nodiscard]] bool only_last_is_whole() const { return wholes_ == 1 && last_whole_; }

 private:
  struct Mark {
    bool seen = false, decimal = false;
    std::optional<std::size_t> grouped;  ///< the first row in which it may part thousands

    void see(std::size_t row, bool may_group) {
      seen = true;
      decimal = decimal || !may_group;
      if (may_group && !grouped) grouped = row;
    }
  };

  Mark commas_, points_;
  std::size_t wholes_ = 0;
  double last_ = 0;
  bool last_grouped_ = false, last_whole_ = false, jumps_ = false;
};

class ColumnReader {
 public:
  ColumnReader(const Sheet& sheet, const ColumnRequest& request)
      : sheet_(sheet), request_(request), column_(sheet.columns[request.column]) {}

  Readings read() && {
    column_.is_clock() ? read_clock() : read_numbers();
    return std::move(found_);
  }

 private:
  [[nodiscard]] std::string about(const std::string& text, bool with_remedy = true) const {
    return sheet_.label(request_.column) + ": " + text +
           (with_remedy && !request_.remedy.empty() ? ". " + request_.remedy : "");
  }

  void doubt(const std::string& text, bool with_remedy = true) {
    found_.doubts.push_back({about(text, with_remedy), true});
  }

  [[noreturn]] void reject(std::size_t row, std::string_view cell, const char* expected) const {
    constexpr std::size_t most_shown = 60;
    const bool grouped = says(std::string(cell), R"(^[-+]?\d{1,3}([ ,.']\d{3})+([.,]\d+)?$)");
    sheet_.fail(row, fmt::format("'{}' is not {}{}", cell.substr(0, most_shown), expected,
                                 grouped ? "; save the file without thousands separators" : ""));
  }

  [[nodiscard]] Stamp stamp_at(std::size_t row, std::string_view cell) const {
    if (kind_of(cell) <= CellKind::fault) return {};
    const auto stamp = stamp_in(cell);
    if (!stamp) reject(row, cell, "a date or a clock time");
    return *stamp;
  }

  void read_clock() {
    if (request_.unit.value_or("s") != "s")
      sheet_.fail(about("it holds dates or clock times, which do not fit here", false));
    std::vector<Stamp> stamps(sheet_.rows());
    TextCells cells;
    Stamp last_date;
    for (std::size_t row = 0; row < stamps.size(); ++row) {
      sheet_.cells_of(row, cells);
      Stamp& stamp = stamps[row] = stamp_at(row, cells[request_.column]);
      if (!column_.other_half) continue;
      Stamp other = stamp_at(row, cells[*column_.other_half]);
      if (stamp.date != Stamp::Date::none || other.time != Stamp::Time::none)
        std::swap(stamp, other);
      if (other.date != Stamp::Date::none) last_date = other;
      if (stamp.time != Stamp::Time::none)
        stamp = {last_date.fields, last_date.date, stamp.time, stamp.seconds};
    }
    std::string hint = column_.heading.text;
    for (const UnitClue& clue : column_.heading.clues) hint += " " + clue.text;
    if (column_.other_half) hint += " " + sheet_.columns[*column_.other_half].heading.text;
    Timeline line = make_timeline(stamps, is_clock_form(request_.stated) ? request_.stated : hint);
    const std::string forms = "; its form can be hh:mm, mm:ss, d/m/y, m/d/y or y/m/d";
    if (line.bad_row)
      sheet_.fail(*line.bad_row,
                  line.doubt + forms + (request_.remedy.empty() ? "" : ". " + request_.remedy));
    if (!line.doubt.empty()) doubt(line.doubt + forms);
    found_.values = std::move(line.seconds);
    found_.how = line.how;
    found_.has_unit = true;
    const std::size_t next = std::max(request_.column, column_.other_half.value_or(0)) + 1;
    if (next < sheet_.columns.size()) add_parts_of_seconds(next);
    if (request_.is_variable && spread_repeats(found_.values))
      doubt(
          "several rows have one time, and are spread evenly up to the next. A log with finer "
          "times needs no such guess",
          false);
    if (request_.is_variable) count_from_start();
  }

  /// Graphtec's and Keyence's loggers give them a column of their own.
  void add_parts_of_seconds(std::size_t column) {
    const Heading& heading = sheet_.columns[column].heading;
    const std::string unit = heading.known_unit();
    const auto conversion = find_conversion(unit, "s");
    if (!conversion || (*conversion)[0] >= 1 || sheet_.columns[column].numbers < sheet_.rows() ||
        !says(heading.text, "^ms$|^date"))
      return;
    const std::vector<double> more = read_column(sheet_, {column, "s", unit}).values;
    if (range_of(more)[1] > 1) return;
    for (std::size_t row = 0; row < more.size(); ++row) found_.values[row] += more[row] - more[0];
  }

  /// The unit of the cells that have none of their own.
  UnitVerdict column_unit() {
    if (!request_.unit) return {};
    if (!request_.stated.empty()) {
      const std::size_t gap = request_.stated.find(' ');
      const auto factor = gap != std::string::npos
                              ? number_in(std::string_view(request_.stated).substr(0, gap))
                              : std::nullopt;
      const auto conversion =
          find_conversion(request_.stated.substr(factor ? gap + 1 : 0), *request_.unit);
      if (!conversion)
        sheet_.fail(
            about(fmt::format("the stated '{}' cannot be turned into {}", request_.stated, goal()),
                  false));
      return {request_.stated, {(*conversion)[0] * (factor ? factor->value : 1), (*conversion)[1]}};
    }
    UnitVerdict verdict = judge_unit(column_.heading, *request_.unit);
    const bool by_cell = column_.unit_column || !column_.cell_unit.empty();
    if (verdict.refused) sheet_.fail(about(verdict.doubt));
    if (!verdict.doubt.empty() && !by_cell) doubt(verdict.doubt);
    if (verdict.unit.empty() && verdict.doubt.empty() && !by_cell) doubt_bare_numbers();
    return verdict;
  }

  [[nodiscard]] std::string goal() const {
    return request_.unit.value_or("").empty() ? "a plain number" : *request_.unit;
  }

  void doubt_bare_numbers() {
    const char* other_units =
        request_.unit == "C"
            ? "kelvin|fahrenheit|(\u00B0|deg\\w*) ?[fk]\\b|(\\(|\\[|\\bin |units?\\W+)[fk]\\b"
        : request_.unit == "s"
            ? R"(((time|units?)\W+(is )?(in )?|\(|\[)(min|minutes|hours|h|ms|days)\b)"
            : nullptr;
    const auto title = std::ranges::find_if(sheet_.titles(), [&](const auto& line) {
      return other_units != nullptr && says(line.second, other_units);
    });
    const Heading& heading = column_.heading;
    const bool may_count =
        heading.names_counter() ||
        (column_.counts && !heading.names_time() && !heading.names_temperature() &&
         (sheet_.rows() >= long_count || sheet_.numeric_columns().size() > 2));
    if (request_.is_variable && may_count) {
      doubt("it may only count the rows, but is taken to be in " + goal());
    } else if (title != sheet_.titles().end()) {
      doubt(fmt::format(
          "it has no unit, and is taken to be in {}, although line {} speaks of another unit",
          goal(), title->first));
    } else if ((request_.unit == "J/(kg K)" || request_.unit == "kg/m3") &&
               std::abs(number_in(sheet_.cell(0, request_.column))
                            .value_or(CellNumber{least_in_si})
                            .value) < least_in_si) {
      doubt("it has no unit, and is taken to be in " + goal() +
            ", although its numbers are too small for that");
    } else if (sheet_.unplaced_line && request_.unit != "") {
      doubt(fmt::format(
          "it is taken to be in {}, as the words on line {} do not fit the columns as headings",
          goal(), *sheet_.unplaced_line));
    }
  }

  void read_numbers() {
    const UnitVerdict verdict = column_unit();
    std::vector<double>& values = found_.values;
    values.assign(sheet_.rows(), NAN);
    std::vector<int> faults;
    ThousandsWatch thousands;
    TextCells cells;
    for (std::size_t row = 0; row < values.size(); ++row) {
      sheet_.cells_of(row, cells);
      const std::string_view cell = cells[request_.column];
      if (const auto number = number_in(cell)) {
        thousands.see(row, cell, values[row] = number->value);
      } else if (kind_of(cell) > CellKind::fault) {
        reject(row, cell, "a number");
      } else if (kind_of(cell) == CellKind::fault) {
        faults.push_back(sheet_.line_of(row));
      }
    }
    if (const auto row = thousands.ambiguous_row(sheet_.has_points)) {
      sheet_.fail(*row, "'" + sheet_.cell(*row, request_.column) +
                            "' is ambiguous beside the other numbers; save the file without "
                            "thousands separators");
    }
    const bool is_temperature =
        request_.unit ? *request_.unit == "C" : column_.heading.names_temperature();
    if (!request_.is_variable) {
      for (const std::size_t row : blank_fault_codes(values, is_temperature))
        faults.push_back(sheet_.line_of(row));
    }
    std::ranges::sort(faults);
    if (!faults.empty())
      doubt("a code for a broken or open sensor is taken as a gap, on " + line_list(faults) +
                ". Empty those cells if that is right",
            false);
    if (const auto code =
            is_temperature && !request_.is_variable ? possible_fault_code(values) : std::nullopt)
      doubt(fmt::format("{:g} is taken as a reading, but some loggers write it for a missing "
                        "sensor. Empty those cells if this one does",
                        *code),
            false);
    if (is_temperature) doubt_shapes(thousands);
    convert(verdict);
    if (request_.is_variable && request_.unit == "s") count_from_start();
  }

  [[nodiscard]] std::string_view unit_in(const TextCells& row, const UnitVerdict& verdict) const {
    std::string_view own = number_in(row[request_.column]).value_or(CellNumber{}).unit;
    if (own.empty() && column_.unit_column) own = row[*column_.unit_column];
    if (own.empty()) own = verdict.unit.empty() ? column_.cell_unit : verdict.unit;
    return own;
  }

  void convert(const UnitVerdict& verdict) {
    if (!request_.unit) return;
    const bool by_cell =
        request_.stated.empty() && (column_.unit_column || !column_.cell_unit.empty());
    std::string unit = verdict.unit;
    std::array conversion = verdict.conversion;
    TextCells cells;
    for (std::size_t row = 0; row < found_.values.size(); ++row) {
      double& value = found_.values[row];
      if (by_cell && !std::isnan(value)) {
        sheet_.cells_of(row, cells);
        const std::string_view own = unit_in(cells, verdict);
        if (own != unit) {
          unit = own;
          const auto known = find_conversion(unit.empty() ? *request_.unit : unit, *request_.unit);
          if (!known)
            sheet_.fail(row, about(fmt::format("it is in '{}', which cannot be turned into {}",
                                               unit, goal())));
          conversion = *known;
        }
      }
      value = value * conversion[0] + conversion[1];
    }
    found_.has_unit = !unit.empty();
    found_.how = found_.has_unit ? "in " + unit
                                 : "without a unit, so " +
                                       (request_.unit->empty() ? "as it stands" : "in " + goal());
  }

  void count_from_start() {
    const auto [least, most] = range_of(found_.values);
    if (!(most > least && least > std::max(short_wait, distant_start * (most - least)))) return;
    if (least >= calendar_seconds && (found_.has_unit || least < 100 * calendar_seconds)) {
      for (double& time : found_.values) time -= least;
      found_.how += ", as dates counted from the first";
    } else if (request_.stated.empty()) {
      doubt(
          fmt::format("it is taken as time from the start of the run, but begins at {:.10g} s, as "
                      "times of day, or dates in days or milliseconds, would. Subtract its start "
                      "if the run begins there",
                      least));
    }
  }

  /// Temperatures that are sound each, but not among the others.
  void doubt_shapes(const ThousandsWatch& thousands) {
    const std::vector<double>& values = found_.values;
    const auto [least, most] = range_of(values);
    if (request_.stated.empty() && thousands.all_grouped() && least >= 1 && most < 2)
      doubt(
          "its points or commas are taken as decimal marks, although they could be thousands "
          "separators");
    const std::size_t last = values.size() - 1;
    if (last > 2 && thousands.only_last_is_whole() &&
        5 * std::abs(values[last]) < std::abs(values[last - 1]) && values[last] != 0 &&
        request_.column + 1 == sheet_.columns.size() &&
        sheet_.cell(last - 1, request_.column).size() ==
            sheet_.cell(last - 2, request_.column).size())
      doubt(fmt::format("its last number, on line {}, may be cut short. Delete that row, or give "
                        "it its decimals",
                        sheet_.line_of(last)),
            false);
  }

  const Sheet& sheet_;
  const ColumnRequest& request_;
  const Column& column_;
  Readings found_;
};

}  // namespace

std::array<double, 2> range_of(const std::vector<double>& values) {
  std::array<double, 2> range = {NAN, NAN};
  for (const double value : values)
    range = {std::fmin(range[0], value), std::fmax(range[1], value)};
  return range;
}

Readings read_column(const Sheet& sheet, const ColumnRequest& request) {
  return ColumnReader(sheet, request).read();
}

}  // namespace ingot
