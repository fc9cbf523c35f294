#include "formats/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>
#include <optional>
#include <regex>
#include <sstream>

#include "formats/byte_stream.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

constexpr std::size_t block_bytes = std::size_t{1} << 16;

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  text.reserve(bytes.size());
  std::string block(block_bytes, '\0');
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  for (std::size_t before = 0; in_left != before;) {
    before = in_left;
    char* out = block.data();
    std::size_t out_left = block.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    text.append(block.data(), out);
  }
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  return text;
}

/// From the byte-order mark or, as YAML does, from the zero bytes of a first ASCII character.
const char* wide_encoding(const std::string& bytes) {
  const auto zero = [&](std::size_t n) { return n < bytes.size() && bytes[n] == '\0'; };
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (zero(2) && zero(3)) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || zero(0)) return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || zero(1)) return "UTF-16LE";
  return nullptr;
}

/// A logger that loses power leaves a run of zero bytes. A file with many is no text.
void mark_zeroed_lines(std::string& text) {
  constexpr int most_runs = 8;
  if (text.find('\0') < text.find('\n')) return;
  text.erase(text.find_last_not_of('\0') + 1);
  for (int run = 0; run < most_runs && text.find('\0') != std::string::npos; ++run) {
    const std::size_t start = text.rfind('\n', text.find('\0')) + 1;
    text.replace(start, text.find('\n', start) - start, "damaged");
  }
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({changed, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name, bool is_log) {
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> text = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
  for (const char* narrow : {"CP1252", "ISO-8859-1"}) {
    if (!text && wide == nullptr) text = to_utf8(bytes, narrow);
  }
  if (text && is_log) mark_zeroed_lines(*text);
  if (!text || text->find('\0') != std::string::npos) {
    throw Error(Status::bad_input, name + ": this is not a text file");
  }
  std::string().swap(bytes);
  if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS editors
  *text = replace_all(replace_all(std::move(*text), "\uFEFF", ""), "\u00A0", " ");
  return replace_all(replace_all(std::move(*text), "\r\n", "\n"), "\r", "\n");
}

std::string read_bytes(const std::filesystem::path& file, std::size_t limit) {
  ByteStream stream(file, limit);
  std::string bytes;
  bytes.reserve(stream.stored_size());
  std::string block(block_bytes, '\0');
  while (const std::size_t count = stream.read(block)) bytes.append(block, 0, count);
  return bytes;
}

std::string read_text(const std::filesystem::path& file) {
  return decode_text(read_bytes(file, largest_input_file), file.string());
}

std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return text;
}

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
}

std::string replace_all(std::string text, const std::string& from, const std::string& to) {
  if (text.find(from) == std::string::npos) return text;
  std::string result;
  result.reserve(text.size());
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos;
       done = at + from.size()) {
    result.append(text, done, at - done).append(to);
  }
  result.append(text, done);
  return result;
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

bool says(const std::string& text, const char* pattern) {
  constexpr std::size_t longest = 400;  // more would strain the stack
  static std::map<std::string, std::regex, std::less<>> compiled;
  auto found = compiled.find(pattern);
  if (found == compiled.end())
    found = compiled.emplace(pattern, std::regex(pattern, std::regex::icase)).first;
  return text.size() < longest && std::regex_search(text, found->second);
}

std::string shell_word(const std::string& text) {
  const bool plain =
      !text.empty() && std::all_of(text.begin(), text.end(), [](unsigned char letter) {
        return std::isalnum(letter) != 0 || std::strchr("/._-", letter) != nullptr;
      });
  return plain ? text : "'" + replace_all(text, "'", "'\\''") + "'";
}

std::string suggest(const std::string& word, const std::vector<std::string>& choices) {
  const std::string typed = lower_case(word.substr(0, 100));
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, typed.size() / 3) + 1;
  for (const std::string& choice : choices) {
    const std::string known = lower_case(choice);
    const bool contained = std::min(typed.size(), known.size()) > 3 &&
                           (known.find(typed) != std::string::npos || typed.ends_with(known));
    const std::size_t distance =
        std::min<std::size_t>(edit_distance(typed, known), contained ? 2 : 99);
    if (distance < least && distance < typed.size()) {
      least = distance;
      nearest = &choice;
    }
  }
  if (nearest != nullptr) return "did you mean '" + *nearest + "'?";
  return fmt::format("the choices are {}", fmt::join(choices, ", "));
}

}  // namespace ingot
