#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>

#include "geometry/mesh/mesh.hpp"
#include "ingot/error.hpp"

namespace ingot {
namespace {

// A binary file is a title, a count, and for each triangle a normal, three corners and two spare
// bytes.
constexpr std::size_t title_bytes = 80;
constexpr std::size_t opening_bytes = title_bytes + 4;
constexpr std::size_t record_bytes = 50;

[[noreturn]] void refuse_stl(const std::string& reason) { throw Error(Status::bad_input, reason); }

void require_few_enough(std::size_t count) {
  if (count <= most_triangles) return;
  refuse_stl(fmt::format("it has more than the limit of {} triangles; export it more coarsely",
                         most_triangles));
}

std::uint32_t little_endian(std::string_view bytes, std::size_t at) {
  std::uint32_t value = 0;
  for (int n = 3; n >= 0; --n) value = value << 8 | static_cast<unsigned char>(bytes[at + n]);
  return value;
}

Triangles parse_binary(std::string_view bytes) {
  if (bytes.size() < opening_bytes) refuse_stl("this is not an STL file");
  const std::size_t count = little_endian(bytes, title_bytes);
  const std::size_t room = (bytes.size() - opening_bytes) / record_bytes;
  if (count != room) {
    refuse_stl(
        fmt::format("this is not an STL file, or it is cut short: as a binary one it announces {} "
                    "triangles, and "
                    "holds {}",
                    count, room));
  }
  require_few_enough(count);
  Triangles triangles(count);
  for (std::size_t n = 0; n < count; ++n) {
    std::size_t at = opening_bytes + n * record_bytes + sizeof(Vertex);
    for (Vertex& vertex : triangles[n]) {
      for (float& value : vertex) {
        value = std::bit_cast<float>(little_endian(bytes, at));
        if (!std::isfinite(value)) refuse_stl(fmt::format("triangle {} is not finite", n + 1));
        at += sizeof(float);
      }
    }
  }
  return triangles;
}

class Words {
 public:
  explicit Words(std::string_view text) : text_(text) {}

  /// Empty at the end.
  std::string_view next() {
    while (at_ < text_.size() && is_blank(text_[at_])) ++at_;
    const std::size_t first = at_;
    while (at_ < text_.size() && !is_blank(text_[at_])) ++at_;
    return text_.substr(first, at_ - first);
  }

  /// The name of a solid may be any words.
  void skip_line() { at_ = std::min(text_.find_first_of("\r\n", at_), text_.size()); }

  float number() {
    std::string word(next().substr(0, 64));
    std::ranges::replace(word, ',', '.');
    const char* end = word.data() + word.size();
    double value = 0;
    const auto found = std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
    if (found.ec != std::errc() || found.ptr != end || !std::isfinite(static_cast<float>(value))) {
      fail(word.empty() ? "the file is cut short" : "'" + word + "' is not a coordinate");
    }
    return static_cast<float>(value);
  }

  [[noreturn]] void fail(const std::string& reason) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + at_, '\n');
    refuse_stl(fmt::format("line {}: {}", line, reason));
  }

 private:
  static bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' '; }

  std::string_view text_;
  std::size_t at_ = 0;
};

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, [](char a, char b) { return (a | ' ') == b; });
}

// The normals are passed over: the order of the corners says which way a triangle faces.
Triangles parse_ascii(std::string_view text) {
  Words words(text);
  Triangles triangles;
  std::vector<Vertex> corners;
  for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
    if (is_keyword(word, "vertex")) {
      corners.push_back({words.number(), words.number(), words.number()});
    } else if (is_keyword(word, "endfacet")) {
      if (corners.size() != 3)
        words.fail(fmt::format("a facet needs three corners, not {}", corners.size()));
      triangles.push_back({corners[0], corners[1], corners[2]});
      require_few_enough(triangles.size());
      corners.clear();
    } else if (is_keyword(word, "solid") || is_keyword(word, "endsolid")) {
      words.skip_line();
    }
  }
  if (!corners.empty()) words.fail("the file is cut short");
  return triangles;
}

}  // namespace

// Many binary files begin with "solid" too. Their count has a zero byte, which text never does.
Triangles parse_stl(std::string_view bytes) {
  const std::string_view text = bytes.substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  const bool ascii = is_keyword(Words(text).next().substr(0, 5), "solid") &&
                     bytes.substr(0, opening_bytes).find('\0') == std::string_view::npos;
  Triangles triangles = ascii ? parse_ascii(text) : parse_binary(bytes);
  if (triangles.empty()) refuse_stl("it holds no triangles");
  return triangles;
}

}  // namespace ingot
