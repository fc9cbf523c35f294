#include "formats/table/timeline.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>

#include "formats/text.hpp"

namespace ingot {
namespace {

constexpr double day_seconds = 86400;

/// A change of date that takes up to this many of the longest steps within a day is in stride.
constexpr double in_stride = 3;

struct DateOrder {
  const char* name;
  const char* pattern;
  std::array<int, 3> places;  ///< of the year, the month and the day
};

constexpr std::array<DateOrder, 3> date_orders = {
    {{"day/month/year", R"(\bd(d|ay)?[-./]m(m|onth)?[-./]y)", {2, 1, 0}},
     {"month/day/year", R"(\bm(m|onth)?[-./]d(d|ay)?[-./]y)", {2, 0, 1}},
     {"year/month/day", R"(\by(y*|ear)[-./]m(m|onth)?[-./]d)", {0, 1, 2}}}};

constexpr const char* minutes_form = R"((^|[^:a-z])(mm?|min):s)";
constexpr const char* hours_form = R"(\bhh?:m)";

bool is_empty(const Stamp& stamp) {
  return stamp.date == Stamp::Date::none && stamp.time == Stamp::Time::none;
}

void count_from_first(std::vector<double>& seconds) {
  const auto first =
      std::ranges::find_if_not(seconds, [](double time) { return std::isnan(time); });
  const double start = first != seconds.end() ? *first : 0;
  for (double& time : seconds) time -= start;
}

struct DatedReading {
  const DateOrder* order;
  std::vector<double> seconds{};
  std::optional<std::size_t> bad_row{}, first_change{};
  double longest_within = 0, longest_across = 0;  ///< steps within a day, and to another
};

DatedReading read_dates(const std::vector<Stamp>& stamps, const DateOrder& order) {
  DatedReading reading = {&order, std::vector<double>(stamps.size(), NAN)};
  std::optional<std::size_t> last;
  std::optional<std::chrono::sys_days> first_day;
  for (std::size_t row = 0; row < stamps.size(); ++row) {
    const Stamp& stamp = stamps[row];
    if (is_empty(stamp)) continue;
    const auto [year, month, day] = stamp.date == Stamp::Date::year_first  ? date_orders[2].places
                                    : stamp.date == Stamp::Date::day_first ? date_orders[0].places
                                                                           : order.places;
    const auto date =
        std::chrono::year(stamp.fields[year] + (stamp.fields[year] < 100 ? 2000 : 0)) /
        stamp.fields[month] / stamp.fields[day];
    if (!date.ok() || stamp.fields[day] > 31) {
      reading.bad_row = row;
      return reading;
    }
    if (!first_day) first_day = date;
    const auto days = (std::chrono::sys_days(date) - *first_day).count();
    reading.seconds[row] = stamp.seconds + day_seconds * static_cast<double>(days);
    if (last) {
      const double step = reading.seconds[row] - reading.seconds[*last];
      const bool across = stamp.fields != stamps[*last].fields;
      double& longest = across ? reading.longest_across : reading.longest_within;
      longest = std::max(longest, std::abs(step));
      if (across && !reading.first_change) reading.first_change = row;
    }
    last = row;
  }
  count_from_first(reading.seconds);
  return reading;
}

// The order is that in which all dates exist, or else that in which midnight passes in stride.
Timeline dated_timeline(const std::vector<Stamp>& stamps, const Stamp& first,
                        const std::string& hint) {
  using enum Stamp::Date;
  const auto* stated = std::ranges::find_if(
      date_orders, [&](const DateOrder& order) { return says(hint, order.pattern); });
  std::vector<DatedReading> readings;
  std::size_t bad_row = 0;
  for (const DateOrder& order : date_orders) {
    const bool firm = first.date == year_first || first.date == day_first;
    const bool possible = firm ? &order == &date_orders[first.date == year_first ? 2 : 0]
                          : stated != date_orders.end()
                              ? &order == stated
                              : order.places[0] == 2 || first.date == short_year;
    if (!possible) continue;
    DatedReading reading = read_dates(stamps, order);
    bad_row = std::max(bad_row, reading.bad_row.value_or(0));
    if (!reading.bad_row) readings.push_back(std::move(reading));
  }
  if (readings.empty()) return {{}, "", "this row's date is missing, or does not exist", bad_row};
  const DatedReading& usual = readings.front();
  DatedReading& best = *std::ranges::min_element(readings, {}, &DatedReading::longest_across);
  const auto told = [](DatedReading reading, const std::string& doubt) {
    return Timeline{std::move(reading.seconds),
                    reading.first_change ? std::string("dates as ") + reading.order->name +
                                               ", counted from the first"
                                         : "times of one day, counted from the first",
                    doubt};
  };
  if (readings.size() == 1 || !best.first_change ||
      best.longest_across <= in_stride * best.longest_within)
    return told(std::move(best), "");
  const std::string doubt = "the date changes, and the order of its day and month is not certain";
  if (first.date == dotted) return told(usual, doubt + "; it is taken as day/month/year");
  return {{}, "", doubt, best.first_change};
}

Timeline undated_timeline(const std::vector<Stamp>& stamps, const std::string& hint) {
  using enum Stamp::Time;
  const auto has = [&](Stamp::Time form) {
    return std::ranges::count(stamps, form, &Stamp::time) > 0;
  };
  // A stopwatch shows 59:59 before 1:00:00.
  const bool in_minutes = says(hint, minutes_form) || has(minutes) ||
                          (has(two_fields) && has(of_day) && !says(hint, hours_form));
  const double period = in_minutes && !has(of_day) ? 3600 : day_seconds;
  Timeline line = {std::vector<double>(stamps.size(), NAN), ""};
  double last = 0;
  double wraps = 0;
  for (std::size_t row = 0; row < stamps.size(); ++row) {
    if (is_empty(stamps[row])) continue;
    if (stamps[row].date != Stamp::Date::none)
      return {{}, "", "this row has a date, and the first has none", row};
    const double time =
        stamps[row].seconds / (in_minutes && stamps[row].time == two_fields ? 60 : 1);
    if (time < last - period / 2 && last < period) wraps += period;
    line.seconds[row] = (last = time) + wraps;
  }
  const bool durations =
      wraps == 0 && (in_minutes || has(elapsed) || says(hint, "elapsed|duration"));
  if (!durations) count_from_first(line.seconds);
  line.how = std::string(in_minutes ? "minutes and seconds" : "clock times") +
             (durations ? "" : ", counted from the first");
  if (has(two_fields) && !in_minutes && !says(hint, hours_form))
    line.doubt = "its times are taken as hours and minutes, but could be minutes and seconds";
  return line;
}

}  // namespace

Timeline make_timeline(const std::vector<Stamp>& stamps, const std::string& hint) {
  const auto first = std::ranges::find_if_not(stamps, is_empty);
  return first != stamps.end() && first->date != Stamp::Date::none
             ? dated_timeline(stamps, *first, hint)
             : undated_timeline(stamps, hint);
}

bool spread_repeats(std::vector<double>& seconds) {
  double tick = std::numeric_limits<double>::infinity();
  std::size_t repeats = 0;
  for (std::size_t row = 1; row < seconds.size(); ++row) {
    const double step = seconds[row] - seconds[row - 1];
    repeats += step == 0 ? 1 : 0;
    if (step > 0) tick = std::min(tick, step);
  }
  if (repeats == 0 || (tick != 1 && tick != 60)) return false;
  for (std::size_t first = 0, end = 1; first < seconds.size(); first = end++) {
    while (end < seconds.size() && seconds[end] == seconds[first]) ++end;
    for (std::size_t row = first + 1; row < end; ++row)
      seconds[row] += tick * static_cast<double>(row - first) / static_cast<double>(end - first);
  }
  return true;
}

bool is_clock_form(const std::string& text) {
  return says(text, minutes_form) || says(text, hours_form) ||
         std::ranges::any_of(date_orders,
                             [&](const DateOrder& order) { return says(text, order.pattern); });
}

}  // namespace ingot
