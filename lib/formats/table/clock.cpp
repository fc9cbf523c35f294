#include "formats/table/clock.hpp"

#include <algorithm>
#include <cmath>

namespace ingot {
namespace {

constexpr std::size_t longest_stamp = 60;

/// Takes pieces off the front of a text.
class Scanner {
 public:
  struct Digits {
    int value = 0, count = 0;
  };

  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  Digits digits() {
    constexpr int most = 9;
    Digits found;
    for (; at_digit() && found.count < most; rest_.remove_prefix(1))
      found = {10 * found.value + rest_[0] - '0', found.count + 1};
    return found;
  }

  /// The decimals, if any follow.
  std::optional<double> fraction() {
    if (one_of(".,") == 0) return std::nullopt;
    double sum = 0;
    for (double place = 0.1; at_digit(); place /= 10, rest_.remove_prefix(1))
      sum += place * (rest_[0] - '0');
    return sum;
  }

  /// The letter that was taken, or 0.
  char one_of(std::string_view letters) {
    if (rest_.find_first_of(letters) != 0) return 0;
    const char letter = rest_[0];
    rest_.remove_prefix(1);
    return letter;
  }

  void skip(std::string_view letters) {
    while (one_of(letters) != 0) {
    }
  }

  /// In any letter case; `wanted` is in lower case.
  bool word(std::string_view wanted) {
    const bool found =
        std::ranges::equal(rest_.substr(0, wanted.size()), wanted,
                           [](char one, char other) { return (one | ' ') == other; });
    if (found) rest_.remove_prefix(wanted.size());
    return found;
  }

  /// The place from 1 of the name that begins with these three letters, or 0.
  int name(std::string_view beginnings) {
    for (std::size_t at = 0; at < beginnings.size(); at += 3) {
      if (!word(beginnings.substr(at, 3))) continue;
      skip("abcdefghijklmnopqrstuvwxyz");
      return static_cast<int>(at / 3) + 1;
    }
    return 0;
  }

 private:
  [[nodiscard]] bool at_digit() const { return !done() && rest_[0] >= '0' && rest_[0] <= '9'; }

  std::string_view rest_;
};

/// `mark` is what stands before the last part.
Stamp::Date form_of(const std::array<Scanner::Digits, 3>& parts, bool names_month, char mark) {
  using enum Stamp::Date;
  if (parts[0].count == 4) return year_first;
  if (names_month) return day_first;
  if (parts[2].count <= 2) return short_year;
  return mark == '.' ? dotted : year_last;
}

bool take_date(Scanner& text, Stamp& stamp) {
  if (text.name("montuewedthufrisatsun") > 0) text.skip(", ");
  std::array<Scanner::Digits, 3> parts{};
  int named_month = -1;
  char mark = 0;
  for (int n = 0; n < 3; ++n) {
    if (n > 0) mark = text.one_of(named_month < 0 && n == 2 ? "-./" : "-./, ");
    if (n > 0 && mark == 0) return false;
    text.skip(" ");
    parts[n] = text.digits();
    if (parts[n].count == 0 && n < 2) {
      parts[n].value = text.name("janfebmaraprmayjunjulaugsepoctnovdec");
      if (parts[n].value == 0) return false;
      named_month = n;
    } else if (parts[n].count == 0 || parts[n].count == 3 || parts[n].count > 4) {
      return false;
    }
  }
  if (named_month == 0) std::swap(parts[0], parts[1]);
  for (int n = 0; n < 3; ++n) stamp.fields[n] = static_cast<short>(parts[n].value);
  stamp.date = form_of(parts, named_month >= 0, mark);
  return parts[1].count <= 2 && (parts[0].count == 4 || parts[2].count > 1);
}

bool take_zone(Scanner& text, Stamp& stamp) {
  text.skip(" ");
  if (text.word("z") || text.word("utc") || text.word("gmt")) text.skip(" ");
  const char sign = text.one_of("+-");
  if (sign == 0) return true;
  const auto [value, count] = text.digits();
  int minutes = count > 2 ? value / 100 * 60 + value % 100 : value * 60;
  if (text.one_of(":") != 0) minutes += text.digits().value;
  stamp.seconds -= (sign == '+' ? 60.0 : -60.0) * minutes;
  return count > 0 && count <= 4;
}

bool take_time(Scanner& text, Stamp& stamp) {
  std::array<Scanner::Digits, 4> parts{};
  int count = 0;
  do {
    parts[count] = text.digits();
    if (parts[count++].count == 0) return false;
  } while (count < 4 && text.one_of(":") != 0);
  const std::optional<double> fraction = text.fraction();
  if (count == 1 || parts[1].value > 59) return false;
  const auto [first, second, third, fourth] = parts;
  using enum Stamp::Time;
  const bool dated = stamp.date != Stamp::Date::none;
  stamp.time = count == 2 && !dated ? two_fields : of_day;
  stamp.seconds = 3600.0 * first.value + 60 * second.value + third.value + fraction.value_or(0);
  if (count == 2 && fraction) {
    stamp.time = minutes;
    stamp.seconds = 60.0 * first.value + second.value + *fraction;
  } else if (count == 4 && !fraction && fourth.count == 3) {
    stamp.seconds += fourth.value / 1000.0;
  } else if (count == 4) {  // days come first
    stamp.time = elapsed;
    stamp.seconds = 86400.0 * first.value + 3600 * second.value + 60 * third.value + fourth.value +
                    fraction.value_or(0);
  }
  if (dated && stamp.time != of_day) return false;
  text.skip(" ");
  const bool morning = text.word("am") || text.word("a.m.");
  if (morning || text.word("pm") || text.word("p.m.")) {
    stamp.time = of_day;
    stamp.seconds += 3600.0 * (first.value % 12 + (morning ? 0 : 12) - first.value);
  }
  return take_zone(text, stamp);
}

/// Such as "01/21 08:00", which is put into a year without a leap day.
bool take_yearless(Scanner& text, Stamp& stamp) {
  const auto first = text.digits();
  if (first.count == 0 || first.count > 2 || text.one_of("/") == 0) return false;
  const auto second = text.digits();
  if (second.count > 2 || text.one_of(" ") == 0) return false;
  text.skip(" ");
  stamp = {{static_cast<short>(first.value), static_cast<short>(second.value), 1},
           Stamp::Date::year_last};
  return take_time(text, stamp);
}

/// Such as "2 days 01:00:00".
bool take_days(Scanner& text, Stamp& stamp) {
  const auto [days, count] = text.digits();
  text.skip(" ");
  if (count == 0 || !(text.word("days") || text.word("day") || text.word("d"))) return false;
  text.skip(", ");
  if (!take_time(text, stamp)) return false;
  stamp.time = Stamp::Time::elapsed;
  stamp.seconds += 86400.0 * days;
  return true;
}

}  // namespace

std::optional<Stamp> stamp_in(std::string_view cell) {
  if (cell.size() > longest_stamp) return std::nullopt;
  if (cell.starts_with('\'')) cell.remove_prefix(1);
  Scanner text(cell);
  if (Stamp stamp; take_date(text, stamp)) {
    text.skip(" T_,");
    if (text.done() || (take_time(text, stamp) && text.done())) return stamp;
  }
  for (const auto take : {take_time, take_days, take_yearless}) {
    text = Scanner(cell);
    if (Stamp stamp; take(text, stamp) && text.done()) return stamp;
  }
  return std::nullopt;
}

}  // namespace ingot
