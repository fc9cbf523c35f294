#include "formats/table/heading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>

#include "formats/text.hpp"
#include "formats/units.hpp"

namespace ingot {
namespace {

constexpr std::size_t longest_heading = 199;

constexpr const char* temperature_word = R"(temp(?!o\b|s\b)|^t\d*$)";

/// Moves what stands in brackets to the clues, and returns the rest.
std::string take_brackets(const std::string& text, Heading& heading) {
  std::string rest;
  std::string inside;
  int depth = 0;
  for (const char letter : text) {
    const bool opens = letter == '(' || letter == '[' || letter == '{';
    const bool closes = depth > 0 && (letter == ')' || letter == ']' || letter == '}');
    if (opens && depth++ == 0) {
      if (heading.name.empty()) heading.name = trimmed(rest);
    } else if (closes && --depth == 0) {
      inside = trimmed(inside.starts_with("in ") ? inside.substr(3) : inside);
      if (inside.find_first_not_of("0123456789#") != std::string::npos)
        heading.clues.push_back({inside, UnitClue::firm});
      inside.clear();
      rest += ' ';
    } else {
      (depth > 0 ? inside : rest) += letter;
    }
  }
  return trimmed(rest + " " + inside);
}

/// The weight of a known unit that follows a name after this mark.
UnitClue::Weight weight_after(const std::string& name, const std::string& mark,
                              const std::string& unit) {
  if (mark != "_" && mark != "-" && !trimmed(mark).empty()) return UnitClue::likely;
  const bool timed = name == "t" || says(name, "time|elapsed|duration|zeit");
  const bool named = find_conversion(unit, "s")
                         ? timed
                         : says(name, temperature_word) || says(name, "^[xyz]$|distance");
  const bool ambiguous = (unit.size() == 1 && unit != "%") || says(unit, R"(^(min\.?|in)$)");
  if (named || !ambiguous) return UnitClue::likely;
  return mark == "_" ? UnitClue::doubtful : UnitClue::faint;
}

/// Names of variables cannot hold a slash, so kJ_kg_K stands for kJ/kg K.
std::string with_slash(std::string tail) {
  if (says(tail, "^(k?j|k?cal|btu|[mk]?w|k?g|lbm?|[cm]?m2)[_ ](?!per)") && !says(tail, R"(/|-\d)"))
    tail[tail.find_first_of("_ ")] = '/';
  return tail;
}

// Every tail of the heading is tried, and then every word within it, as in "PTemp_C_Avg".
void take_tail(const std::string& text, Heading& heading) {
  static const std::regex marks(R"( in |\s*[,/:;]\s*|[_-]|\s+)");
  static const std::regex word(R"(^(deg(rees?)?[ _.]*)?[^\s_,;]+)", std::regex::icase);
  std::string name = text;
  std::vector<UnitClue> tails;
  std::vector<UnitClue> words;
  for (auto mark = std::sregex_iterator(text.begin(), text.end(), marks);
       mark != std::sregex_iterator() && tails.empty(); ++mark) {
    const std::string before = text.substr(0, mark->position());
    const std::string tail = with_slash(mark->suffix());
    std::smatch first;
    const bool whole = is_known_unit(tail) && lower_case(tail) != "fraction";
    if (before.empty()) continue;
    if (whole) tails.push_back({tail, weight_after(before, mark->str(), tail)});
    const bool within = !whole && std::regex_search(tail, first, word) &&
                        (find_conversion(first[0], "C") ||
                         (first[0].length() > 3 && find_conversion(first[0], "s")));
    if (within) {
      const bool lettered =
          first[0].length() == 1 && !(mark->str() == "_" && says(before, "temp|t$"));
      words.push_back({first[0], lettered ? UnitClue::faint : UnitClue::likely});
    }
    const bool leads_to_unit =
        mark->str() == " in " || mark->str().find_first_of(",/") != std::string::npos;
    if (!whole && !within && leads_to_unit && !tail.empty() &&
        !says(tail, R"(time|date|zeit|^(ai|ch|tc)\d+$)"))
      words.push_back({tail, UnitClue::likely});
    if (name == text && ((whole && tails.back().weight != UnitClue::faint) ||
                         (within && words.back().weight == UnitClue::likely)))
      name = before;
  }
  for (const auto& clues : {tails, words})
    heading.clues.insert(heading.clues.end(), clues.begin(), clues.end());
  if (heading.name.empty() || name.size() < heading.name.size()) heading.name = name;
}

/// As in "Minutes", "TempF" or "T°F".
void take_whole(const std::string& text, Heading& heading) {
  static const std::regex joined(
      "^(?:.*temp(?:erature)?\\d*|time|elapsed)(f|k|c|deg[fkc]|ms|sec|min|hours|minutes|seconds)"
      "\\d*$|((?:\u00B0|\u00BA) ?[fkc]|\u2103|\u2109)",
      std::regex::icase);
  std::smatch part;
  if (find_conversion(text, "s") || find_conversion(text, "C") ||
      (text.find('/') != std::string::npos && is_known_unit(text))) {
    heading.clues.push_back(
        {text, text.size() == 1 || text == "Min" ? UnitClue::faint : UnitClue::likely});
  } else if (std::regex_search(text, part, joined)) {
    heading.clues.push_back({part[part[1].matched ? 1 : 2], UnitClue::likely});
  } else if (text == "TK" || text == "TF") {
    heading.clues.push_back({text.substr(1), UnitClue::faint});
  }
}

bool has_unit_of(const Heading& heading, const char* wanted) {
  return std::ranges::any_of(heading.clues, [&](const UnitClue& clue) {
    return clue.weight <= UnitClue::likely && find_conversion(clue.text, wanted);
  });
}

/// Of a heading that has no unit that surely fits.
UnitVerdict weigh_doubts(const Heading& heading, const std::string& wanted) {
  const std::string goal = wanted.empty() ? "a plain number" : wanted;
  for (const UnitClue& clue : heading.clues) {
    const auto conversion = find_conversion(clue.text, wanted);
    if (conversion && *conversion != UnitVerdict{}.conversion) {
      if (clue.weight == UnitClue::doubtful)
        return {clue.text, *conversion,
                fmt::format("the '{}' of its heading is taken for its unit", clue.text)};
      return {.doubt = fmt::format("it is taken to be in {}, although '{}' may be its unit", goal,
                                   clue.text)};
    }
    const bool terse = clue.text.find(' ') == std::string::npos ||
                       says(clue.text, R"(\^|10-|e-\d|^[x\d.,/]+ )") || is_known_unit(clue.text);
    const bool of_other_kind = clue.weight == UnitClue::likely &&
                               clue.text.find('/') != std::string::npos && is_known_unit(clue.text);
    if ((clue.weight == UnitClue::firm && terse) || of_other_kind)
      return {
          .doubt = fmt::format("it is in '{}', which cannot be turned into {}", clue.text, goal),
          .refused = true};
    const bool is_statistic = says(clue.text, "^(min|in|s|m|g|d|h|c|r)$");
    if (clue.weight <= UnitClue::likely && !conversion && !is_statistic)
      return {.doubt = fmt::format("'{}' is no unit that fits here, so it is taken to be in {}",
                                   clue.text, goal)};
    if (is_signal_unit(clue.text) ||
        (clue.weight == UnitClue::doubtful && wanted.find('K') != std::string::npos &&
         find_conversion(clue.text, "C")))
      return {.doubt = fmt::format("it is taken to be in {}, although '{}' may be its unit", goal,
                                   clue.text)};
  }
  return {};
}

}  // namespace

bool Heading::names_time() const {
  if (has_unit_of(*this, "C")) return false;
  return name == "t" ||
         says(
             name,
             R"((^|[^a-z])(time|date)|time($|[^a-z]|stamp)|elapsed|^zeit|^temps\b|^tiempo|^tempo\b|^x_value$)") ||
         (has_unit_of(*this, "s") && !names_temperature());
}

bool Heading::names_temperature() const {
  return has_unit_of(*this, "C") ||
         (!has_unit_of(*this, "s") && name != "t" && says(name, temperature_word));
}

bool Heading::names_counter() const {
  return says(
      text,
      R"(^(#|n[or]\.?|n|i|id|idx|index|num(ber)?|count(er)?|(scan|record|sample|row|line|reading|point|step)s?( ?(#|n[or]\.?|number))?)$)");
}

std::string Heading::known_unit() const {
  const auto found = std::ranges::find_if(clues, [](const UnitClue& clue) {
    return clue.weight <= UnitClue::likely && is_known_unit(clue.text);
  });
  return found != clues.end() ? found->text : "";
}

Heading parse_heading(const std::string& text) {
  Heading heading = {trimmed(replace_all(replace_all(text, "\"\"", "\""), "\n", " "))};
  if (heading.text.size() > longest_heading) return {heading.text, heading.text};
  const std::string rest = take_brackets(heading.text, heading);
  const std::size_t bracketed = heading.clues.size();
  const bool settled = !heading.known_unit().empty();
  take_tail(rest, heading);
  if (settled) heading.clues.resize(bracketed);
  if (!settled && heading.clues.size() == bracketed) take_whole(rest, heading);
  return heading;
}

std::string unbracketed(const std::string& text) {
  const bool wrapped = text.size() > 1 && text.find_first_of("([") == 0 &&
                       text.find_last_of(")]") == text.size() - 1;
  return wrapped ? trimmed(text.substr(1, text.size() - 2)) : text;
}

UnitVerdict judge_unit(const Heading& heading, const std::string& wanted) {
  UnitVerdict verdict;
  for (const UnitClue& clue : heading.clues) {
    const auto conversion = find_conversion(clue.text, wanted);
    if (clue.weight > UnitClue::likely || !conversion) continue;
    if (verdict.unit.empty()) verdict = {clue.text, *conversion};
    if (*conversion != verdict.conversion)
      return {.doubt = fmt::format("the unit '{}' contradicts the '{}' of its heading", clue.text,
                                   verdict.unit),
              .refused = true};
  }
  if (verdict.unit.empty()) verdict = weigh_doubts(heading, wanted);
  if (verdict.doubt.empty() && says(heading.text, "(\\bx|\\*|\u00D7|\u00B7) ?1(0|e)|10\\^"))
    verdict.doubt =
        "its heading has a power of ten, which is not applied. A stated unit may begin with a "
        "factor, as 0.1 C";
  return verdict;
}

}  // namespace ingot
