#include "input/input_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>
#include <sstream>

#include "formats/byte_stream.hpp"
#include "formats/text.hpp"
#include "ingot/error.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

/// Room for most_triangles as text.
constexpr std::size_t largest_mesh_file = std::size_t{1536} << 20;

constexpr std::size_t digest_length = 16;

/// The 64-bit hash of Fowler, Noll and Vo.
class Digest {
 public:
  void add(std::span<const char> bytes) {
    for (const unsigned char byte : bytes) hash_ = (hash_ ^ byte) * 0x100000001b3;
  }
  [[nodiscard]] std::string text() const { return fmt::format("{:016x}", hash_); }

 private:
  std::uint64_t hash_ = 0xcbf29ce484222325;
};

/// As one string, to be shared: the triangles, the mendings, a Tail and the digest.
struct PackedMesh {
  struct Tail {
    std::size_t triangles;
    Measure measure;
  };

  static std::string pack(const ClosedSurface& surface, const Mendings& mendings,
                          const std::string& digest) {
    const Tail tail = {surface.triangles.size(), surface.measure};
    const std::string rest =
        fmt::format("{}{}{}", fmt::join(mendings, "; "),
                    std::string_view(reinterpret_cast<const char*>(&tail), sizeof tail), digest);
    std::string bytes;
    bytes.reserve(tail.triangles * sizeof(Triangle) + rest.size());
    bytes.append(reinterpret_cast<const char*>(surface.triangles.data()),
                 tail.triangles * sizeof(Triangle));
    bytes += rest;
    return bytes;
  }

  /// Returns the mendings. The digest has been taken off.
  static std::string unpack(std::string_view bytes, ClosedSurface& surface) {
    Tail tail{};
    std::memcpy(&tail, &bytes[bytes.size() - sizeof tail], sizeof tail);
    bytes.remove_suffix(sizeof tail);
    surface = {Triangles(tail.triangles), tail.measure};
    std::memcpy(surface.triangles.data(), bytes.data(), tail.triangles * sizeof(Triangle));
    return std::string(bytes.substr(tail.triangles * sizeof(Triangle)));
  }
};

std::string read_packed_mesh(const Node& name) {
  std::optional<ByteStream> file;
  std::istringstream shipped(name.names_file ? "" : find_shipped("cases/shapes", name.text)->text);
  if (name.names_file) file.emplace(name.text, largest_mesh_file);
  Digest digest;
  Mendings mendings;
  Triangles triangles = parse_stl(
      [&](std::span<char> buffer) {
        const std::size_t count =
            file ? file->read(buffer) : shipped.read(buffer.data(), std::ssize(buffer)).gcount();
        digest.add(buffer.first(count));
        return count;
      },
      mendings);
  const ClosedSurface surface = close_surface(std::move(triangles), mendings);
  return PackedMesh::pack(surface, mendings, digest.text());
}

}  // namespace

FileReader::Content FileReader::fetch(const Node& name, const Read& read) const {
  try {
    std::string shared = share_([&] {
      try {
        return read();
      } catch (const std::bad_alloc&) {
        throw Error(Status::bad_input,
                    "there is not enough memory to read this file; export less of it, or allow the "
                    "job more");
      }
    });
    std::string digest = shared.substr(shared.size() - digest_length);
    shared.resize(shared.size() - digest_length);
    return {std::move(digest), std::move(shared)};
  } catch (const Error& error) {
    const std::string reason = error.what();
    name.fail(reason.starts_with(name.text) ? reason : name.text + ": " + reason);
  }
}

void FileReader::list(const Node& name, const std::string& digest) {
  const std::filesystem::path source = name.text;
  if (!name.names_file || std::ranges::count(files_, source, &InputFile::source) > 0) return;
  std::string own = replace_all(source.filename(), "\n", "_");
  if (own.starts_with('.') || own.ends_with(".tmp")) own = "file" + own + ".txt";
  std::string copy = own;
  for (int number = 2;
       copy == initial_snapshot_name || std::ranges::count(files_, copy, &InputFile::copy) > 0;
       ++number) {
    copy = fmt::format("{}-{}", number, own);
  }
  files_.push_back({source, copy, digest});
}

void FileReader::note(const Node& key, const Remarks& remarks) {
  if (remarks.empty() ||
      std::ranges::any_of(notes_, [&](const FileNote& note) { return note.key.path == key.path; }))
    return;
  notes_.push_back({key, remarks});
  notes_.back().key.items.clear();
}

std::string FileReader::text(const Node& name) {
  Content content = fetch(name, [&] {
    std::string bytes = read_bytes(name.text, largest_table_file);
    Digest digest;
    digest.add(bytes);
    return decode_text(std::move(bytes), name.text, true) + digest.text();
  });
  list(name, content.digest);
  return std::move(content.bytes);
}

std::shared_ptr<const ClosedSurface> FileReader::mesh(const Node& name) {
  if (!meshes_->contains(name.text)) {
    const Content content = fetch(name, [&] { return read_packed_mesh(name); });
    auto surface = std::make_shared<ClosedSurface>();
    const std::string mendings = PackedMesh::unpack(content.bytes, *surface);
    (*meshes_)[name.text] = {content.digest, mendings, surface};
  }
  const auto& [digest, mendings, surface] = meshes_->at(name.text);
  list(name, digest);
  Remarks remarks = {{fmt::format("{} triangles, which enclose {:.6g} in the file's units",
                                  surface->triangles.size(), surface->measure.volume)}};
  if (!mendings.empty()) remarks.push_back({"ingot has mended this mesh: it " + mendings, true});
  note(name, remarks);
  return surface;
}

void require_unchanged(const InputFile& file) {
  ByteStream stream(file.source, largest_mesh_file);
  Digest digest;
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t count = stream.read(block)) digest.add({block.data(), count});
  if (digest.text() == file.digest) return;
  throw Error(Status::bad_input,
              file.source.string() + " has changed since it was read; start the run again");
}

}  // namespace ingot
