#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <utility>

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

/// A file that is read in blocks, as it may be several times the size of its triangles.
class Blocks {
 public:
  explicit Blocks(const ByteSource& source) : source_(source) {}

  /// The next bytes, without passing them; fewer only at the end. They last until the next call.
  std::string_view peek(std::size_t count) {
    if (buffer_.size() - at_ < count) refill();
    return std::string_view(buffer_).substr(at_, count);
  }
  void pass(std::size_t count) { at_ += count; }

  /// From here on. That turns UTF-16 into ASCII, but for the names of solids.
  void drop_zero_bytes() {
    narrow_ = true;
    buffer_.erase(0, std::exchange(at_, 0));
    std::erase(buffer_, '\0');
  }

 private:
  void refill() {
    constexpr std::size_t block = 1 << 16;
    buffer_.erase(0, std::exchange(at_, 0));
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + block);
    buffer_.resize(kept + source_(std::span(buffer_).subspan(kept)));
    if (narrow_) std::erase(buffer_, '\0');
  }

  const ByteSource& source_;
  std::string buffer_;
  std::size_t at_ = 0;
  bool narrow_ = false;
};

Triangle triangle_in(std::string_view record, std::size_t number) {
  Triangle triangle{};
  std::size_t at = sizeof(Vertex);
  for (Vertex& vertex : triangle) {
    for (float& value : vertex) {
      value = std::bit_cast<float>(little_endian(record, at));
      if (!std::isfinite(value))
        refuse_stl(
            fmt::format("this is not an STL file, or its triangle {} is not finite", number));
      at += sizeof(float);
    }
  }
  return triangle;
}

// Some programs leave the count at zero, and some fill the file up to a whole block.
Triangles parse_binary(Blocks& bytes, Mendings& mendings) {
  if (bytes.peek(opening_bytes).size() < opening_bytes) refuse_stl("this is not an STL file");
  const std::size_t count = little_endian(bytes.peek(opening_bytes), title_bytes);
  bytes.pass(opening_bytes);
  if (count > most_triangles) {
    refuse_stl(
        fmt::format("this is not an STL file, or it has more than the limit of {} triangles; "
                    "export it more coarsely",
                    most_triangles));
  }
  Triangles triangles;
  triangles.reserve(count);
  for (;
       (count == 0 || triangles.size() < count) && bytes.peek(record_bytes).size() == record_bytes;
       bytes.pass(record_bytes)) {
    triangles.push_back(triangle_in(bytes.peek(record_bytes), triangles.size() + 1));
    require_few_enough(triangles.size());
  }
  if (triangles.size() < count) {
    refuse_stl(
        fmt::format("this is not an STL file, or it is cut short: as a binary one it announces {} "
                    "triangles, and holds {}",
                    count, triangles.size()));
  }
  std::size_t rest = 0;
  bool blank = true;
  for (std::string_view more; !(more = bytes.peek(record_bytes)).empty(); bytes.pass(more.size())) {
    rest += more.size();
    blank = blank && std::ranges::all_of(more, [&](unsigned char byte) {
              return byte <= ' ' || byte == static_cast<unsigned char>(more[0]);
            });
  }
  if (rest >= record_bytes) {
    mendings.push_back(blank ? fmt::format("passed over {} bytes of padding", rest)
                             : fmt::format("passed over {} bytes after the {} triangles that it "
                                           "announces, which may hold more",
                                           rest, count));
  }
  return triangles;
}

class Words {
 public:
  explicit Words(Blocks& text) : text_(text) {}

  /// Empty at the end. It lasts until the next call.
  std::string_view next() {
    pass_while(is_blank);
    const std::string_view ahead = text_.peek(longest_word);
    const auto length = std::ranges::find_if(ahead, is_blank) - ahead.begin();
    text_.pass(length);
    return ahead.substr(0, length);
  }

  /// The name of a solid may be any words.
  void skip_line() {
    pass_while([](char letter) { return letter != '\r' && letter != '\n'; });
  }

  float number() {
    std::string word(next());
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
    refuse_stl(fmt::format("line {}: {}", line_, reason));
  }

 private:
  static constexpr std::size_t longest_word = 64;

  static bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' '; }

  template <class Test>
  void pass_while(Test test) {
    for (std::string_view next; !(next = text_.peek(1)).empty() && test(next[0]); text_.pass(1))
      line_ += next[0] == '\n' ? 1 : 0;
  }

  Blocks& text_;
  std::size_t line_ = 1;
};

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, [](char a, char b) { return (a | ' ') == b; });
}

// The normals are passed over: the order of the corners says which way a triangle faces.
Triangles parse_ascii(Blocks& text) {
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

bool begins_as_text(std::string opening) {
  if (opening.find('\0') != std::string::npos) return false;
  opening.erase(0, opening.find_first_not_of(" \t\r\n"));
  return is_keyword(opening.substr(0, 5), "solid");
}

/// Whether every other byte is zero in the first few, and text begins there.
bool begins_as_wide_text(std::string opening) {
  const auto zeros = std::erase(opening, '\0');
  return 3 * zeros > opening.size() && zeros < opening.size() + 2 && begins_as_text(opening) &&
         opening.find_first_of("\r\n") != std::string::npos;
}

}  // namespace

// Many binary files begin with "solid" too. Their count has a zero byte, which ASCII never does.
Triangles parse_stl(const ByteSource& source, Mendings& mendings) {
  constexpr std::size_t wide_opening = 1024;
  Blocks bytes(source);
  std::size_t mark = 0;
  for (const std::string_view known : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
    if (bytes.peek(known.size()) == known) mark = known.size();
  }
  const bool wide =
      begins_as_wide_text(std::string(bytes.peek(wide_opening).substr(mark))) &&
      bytes.peek(wide_opening).find(std::string_view("\0\0\0", 3)) == std::string_view::npos;
  const bool text = wide || begins_as_text(std::string(bytes.peek(opening_bytes).substr(mark)));
  if (text) bytes.pass(mark);
  if (wide) bytes.drop_zero_bytes();
  Triangles triangles = text ? parse_ascii(bytes) : parse_binary(bytes, mendings);
  if (triangles.empty()) refuse_stl("it holds no triangles");
  return triangles;
}

}  // namespace ingot
