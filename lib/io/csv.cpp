#include "io/csv.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>

#include "formats/text.hpp"

namespace ingot {
namespace {

std::string csv_cell(std::string text) {
  char* end = nullptr;
  std::strtod(text.c_str(), &end);
  if (text.find_first_of("=+-@") == 0 && *end != '\0') text.insert(0, "'");
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  return '"' + replace_all(text, "\"", "\"\"") + '"';
}

/// The cells of a line, still in their quotes.
std::vector<std::string> raw_cells(const std::string& line) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : line) {
    quoted = quoted != (letter == '"');
    if (letter == ',' && !quoted) {
      cells.emplace_back();
    } else if (letter != '\r') {
      cells.back() += letter;
    }
  }
  return cells;
}

}  // namespace

std::string csv_line(const std::vector<std::string>& cells) {
  std::vector<std::string> safe(cells.size());
  std::transform(cells.begin(), cells.end(), safe.begin(), csv_cell);
  return fmt::format("{}\n", fmt::join(safe, ","));
}

CsvLog::CsvLog(fs::path file, const std::vector<std::string>& columns,
               std::optional<double> keep_until)
    : file_(std::move(file)) {
  std::ifstream old;
  if (keep_until) old.open(file_);
  std::string line;
  std::vector<std::string> header;
  if (std::getline(old, line)) header = raw_cells(line);
  const std::size_t old_width = header.size();
  source_.assign(old_width, -1);
  for (std::size_t n = 0; n < columns.size(); ++n) {
    const auto place =
        std::find(header.begin(), header.end(), csv_cell(columns[n])) - header.begin();
    if (place == std::ssize(header)) header.push_back(csv_cell(columns[n]));
    source_.resize(header.size());
    source_[place] = static_cast<int>(n);
  }

  std::string text = fmt::format("{}\n", fmt::join(header, ","));
  // A line that runs into the end of the file was cut short by a crash.
  while (std::getline(old, line) && !old.eof() &&
         std::strtod(line.c_str(), nullptr) <= *keep_until) {
    text.append(line).append(header.size() - old_width, ',') += '\n';
  }
  write_atomically(file_, text);
}

void CsvLog::add_row(std::span<const double> values, std::string_view word) {
  for (const int source : source_) {
    if (source == std::ssize(values)) {
      pending_ += word;
    } else if (source >= 0) {
      fmt::format_to(std::back_inserter(pending_), "{}", values[source]);
    }
    pending_ += ',';
  }
  pending_.back() = '\n';
}

void CsvLog::flush(bool durable) {
  if (pending_.empty() && !durable) return;
  File file(file_, O_WRONLY | O_APPEND);
  file.write(pending_);
  pending_.clear();
  if (durable) file.sync();
}

}  // namespace ingot
