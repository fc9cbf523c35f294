#include "formats/calphad/thermo_calc.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>

#include "formats/table/layout.hpp"
#include "formats/text.hpp"

namespace ingot {
namespace {

/// Longer lines are no headings, and would strain a regular expression.
constexpr std::size_t longest_heading_line = 2000;

/// The amount of a phase, which is zero where a region does not list it.
constexpr const char* phase_amount = R"(^(np|bp|vp)[mwv]?\()";

/// With its unit: the console works in kelvin.
std::string console_heading(const std::string& symbol) {
  const std::string plain = lower_case(symbol);
  if (plain == "t") return "T (K)";
  if (plain == "tc" || plain == "t-273.15") return symbol + " (C)";
  if (plain == "bl" || plain == "nl")
    return plain == "bl" ? "Mass fraction of liquid" : "Mole fraction of liquid";
  return replace_all(symbol, "LIQUID#1", "LIQUID");
}

/// Values by their headings, gathered from regions that each have their own.
class Gathering {
 public:
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  void add_row(int line) { rows_.push_back({line, {}}); }

  void set(std::size_t row, const std::string& heading, double value) {
    rows_[row].values[column_of(heading)] = value;
  }

  [[nodiscard]] bool holds(std::size_t row, const std::string& heading) {
    return rows_[row].values.contains(column_of(heading));
  }
  [[nodiscard]] double at(std::size_t row, const std::string& heading) {
    return holds(row, heading) ? rows_[row].values[column_of(heading)] : NAN;
  }

  ConvertedTable table(Remarks remarks) && {
    const auto temperature = std::ranges::find_if(headings_, [](const std::string& heading) {
      return says(heading, "^temp|^t[^ (]* \\([CK]\\)$");
    });
    const auto column = static_cast<std::size_t>(temperature - headings_.begin());
    std::ranges::stable_sort(rows_, std::greater(), [&](const Row& row) {
      return row.values.contains(column) ? row.values.at(column) : 0.0;
    });
    ConvertedTable converted = {
        fmt::format("{}\n", fmt::join(headings_, "\t")), {1}, std::move(remarks)};
    std::vector<const char*> absent;
    absent.reserve(headings_.size());
    for (const std::string& heading : headings_)
      absent.push_back(says(heading, phase_amount) ? "0" : "");
    for (const Row& row : rows_) {
      for (std::size_t n = 0; n < headings_.size(); ++n) {
        converted.text +=
            row.values.contains(n) ? fmt::format("{:.12e}", row.values.at(n)) : absent[n];
        converted.text += n + 1 < headings_.size() ? '\t' : '\n';
      }
      converted.origins.push_back(row.line);
    }
    return converted;
  }

 private:
  struct Row {
    int line;
    std::map<std::size_t, double> values;
  };

  std::size_t column_of(const std::string& heading) {
    const auto found = std::ranges::find(headings_, heading);
    if (found != headings_.end()) return found - headings_.begin();
    headings_.push_back(heading);
    return headings_.size() - 1;
  }

  std::vector<std::string> headings_;
  std::vector<Row> rows_;
};

/// From such as "col-1=T, col-2=W(LIQUID,C),", which may run over several lines.
bool add_listed(const std::string& line, std::vector<std::string>& symbols) {
  static const std::regex entry(R"(col- ?(\d{1,3})=([^\s,(]+(\([^)]*\))?))");
  if (line.size() > longest_heading_line || line.find("col-") == std::string::npos) return false;
  bool found = false;
  for (auto match = std::sregex_iterator(line.begin(), line.end(), entry);
       match != std::sregex_iterator(); ++match) {
    symbols.resize(std::max(std::stoul((*match)[1]), 1UL));
    symbols.back() = (*match)[2];
    found = true;
  }
  return found;
}

/// A line's leading numbers, less the pen commands that may follow them.
std::vector<double> leading_numbers(const std::string& line) {
  std::vector<double> numbers;
  for (const std::string_view cell : split_cells(line, ' ')) {
    const auto number = number_in(cell);
    if (!number || !number->unit.empty()) break;
    numbers.push_back(number->value);
  }
  return numbers;
}

// A long row runs over several lines.
ConvertedTable from_console(const std::vector<std::string>& lines) {
  Gathering all;
  std::vector<std::string> symbols;
  std::vector<double> row;
  std::vector<int> broken;
  for (int line = 1; line <= std::ssize(lines) + 1; ++line) {
    const std::string& text = line <= std::ssize(lines) ? lines[line - 1] : "";
    const std::vector<double> numbers =
        add_listed(text, symbols) ? std::vector<double>() : leading_numbers(text);
    if (!row.empty() && (numbers.empty() || row.size() + numbers.size() > symbols.size())) {
      broken.push_back(line - 1);
      row.clear();
    }
    row.insert(row.end(), numbers.begin(), numbers.end());
    if (symbols.empty()) row.clear();
    if (row.empty() || row.size() != symbols.size()) continue;
    all.add_row(line);
    for (std::size_t n = 0; n < row.size(); ++n)
      all.set(all.rows() - 1, console_heading(symbols[n]), row[n]);
    row.clear();
  }
  Remarks remarks = {
      {"a table of Thermo-Calc's console, with each phase region under its own headings"}};
  if (!broken.empty())
    remarks.push_back({"left out, as they do not fit the headings of their region: " +
                           line_list(broken) + ". Export the table again",
                       true});
  return std::move(all).table(remarks);
}

/// The curves of a plot. Those of one block share their abscissas.
class PlotReader {
 public:
  /// False once a second plot begins.
  bool read(const std::string& line, int number) {
    if (line.starts_with("PROLOG") && all_.rows() > 0) return false;
    if (line.starts_with("XTEXT") || line.starts_with("YTEXT")) {
      const int axis = line[0] == 'X' ? 0 : 1;
      headings_[axis] = titles_[axis] = trimmed(line.substr(5));
    }
    if (line.starts_with("CLIP")) clipped_ = line.find("OFF") != std::string::npos;
    if (line.starts_with("BLOCK ")) next_row_ = block_start_ = all_.rows();
    if (line.starts_with("$ PLOTTED COLUMNS")) {
      begin_curve(line);
    } else if (line.starts_with('$')) {
      add_listed(line, symbols_);
    }
    // A quote begins a label, and the legend is drawn outside the frame.
    const std::vector<double> point = leading_numbers(line);
    if (point.size() == 2 && !clipped_ && line.find('\'') == std::string::npos)
      add_point(point, number);
    return true;
  }

  ConvertedTable table(Remarks remarks) && {
    if (!solid_phases_.empty()) add_up_solid(remarks);
    return std::move(all_).table(std::move(remarks));
  }

 private:
  void begin_curve(const std::string& line) {
    static const std::regex pair(R"(:\s*(.+?)\s+and\s+(.+))");
    static const std::regex listed(R"(col-\s*(\d{1,3}))");
    std::smatch names;
    next_row_ = block_start_;
    if (line.size() > longest_heading_line || !std::regex_search(line, names, pair)) return;
    for (const int axis : {0, 1}) {
      std::string symbol = names[axis + 1];
      if (std::smatch index;
          std::regex_match(symbol, index, listed) && std::stoul(index[1]) - 1 < symbols_.size())
        symbol = symbols_[std::stoul(index[1]) - 1];
      const bool of_many = says(titles_[axis], R"(\*|phase\(s\)|all (phases|components)|^$)");
      headings_[axis] = of_many || says(symbol, "^(t|tc|t-273.15|bl|nl)$") ? console_heading(symbol)
                                                                           : titles_[axis];
      if (of_many && says(symbol, R"(^[bn]s\d)") && std::ranges::count(solid_phases_, symbol) == 0)
        solid_phases_.push_back(symbol);
    }
  }

  void add_point(const std::vector<double>& point, int line) {
    const int shared = says(headings_[1], "^temp|^t[^ (]* \\([CK]\\)$") ? 1 : 0;
    while (next_row_ < all_.rows() && (all_.at(next_row_, headings_[shared]) != point[shared] ||
                                       all_.holds(next_row_, headings_[1 - shared])))
      ++next_row_;
    if (next_row_ == all_.rows()) all_.add_row(line);
    for (const int axis : {0, 1}) all_.set(next_row_, headings_[axis], point[axis]);
    ++next_row_;
  }

  // Under Scheil's rule a phase that has stopped forming keeps its amount.
  void add_up_solid(Remarks& remarks) {
    std::vector<double> amounts(solid_phases_.size());
    for (std::size_t row = 0; row < all_.rows(); ++row) {
      double sum = 0;
      for (std::size_t n = 0; n < amounts.size(); ++n)
        sum += amounts[n] = std::fmax(amounts[n], all_.at(row, solid_phases_[n]));
      all_.set(row,
               says(solid_phases_[0], "^b") ? "Mass fraction of solid" : "Mole fraction of solid",
               sum);
    }
    if (amounts.size() > 1) {
      remarks.push_back({fmt::format("the solid is taken as the sum of {}. An export of the "
                                     "liquid's fraction needs no such guess",
                                     fmt::join(solid_phases_, ", ")),
                         true});
    }
  }

  Gathering all_;
  std::array<std::string, 2> titles_, headings_;
  std::vector<std::string> symbols_, solid_phases_;
  std::size_t block_start_ = 0, next_row_ = 0;
  bool clipped_ = false;
};

ConvertedTable from_plot(const std::vector<std::string>& lines) {
  PlotReader reader;
  Remarks remarks = {{"a plot of Thermo-Calc, without its labels and legend"}};
  for (int line = 1; line <= std::ssize(lines); ++line) {
    if (reader.read(trimmed(lines[line - 1]), line)) continue;
    remarks.push_back({fmt::format("it holds several plots, and only the first is read; give each "
                                   "a file of its own. The second begins on line {}",
                                   line),
                       true});
    break;
  }
  return std::move(reader).table(remarks);
}

}  // namespace

std::optional<ConvertedTable> thermo_calc_as_table(const std::string& text) {
  if (text.find("XTEXT") != std::string::npos) return from_plot(split(text, '\n'));
  if (text.find("col-1=") != std::string::npos) return from_console(split(text, '\n'));
  return std::nullopt;
}

}  // namespace ingot
