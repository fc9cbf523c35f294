#include "input/input_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "formats/text.hpp"
#include "ingot/error.hpp"
#include "input/shipped.hpp"

namespace ingot {
namespace {

/// Room for most_triangles as text.
constexpr std::size_t largest_mesh_file = std::size_t{1536} << 20;

constexpr std::size_t digest_length = 16;

/// The 64-bit hash of Fowler, Noll and Vo.
std::string digest_of(const std::string& bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace

FileReader::Content FileReader::fetch(
    const Node& name, std::size_t limit,
    const std::function<std::string(const std::string&)>& refine) const {
  try {
    std::string shared = share_([&] {
      const std::string bytes = name.names_file ? read_bytes(name.text, limit)
                                                : find_shipped("cases/shapes", name.text)->text;
      return refine(bytes) + digest_of(bytes);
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
  Content content = fetch(name, largest_table_file,
                          [&](const std::string& bytes) { return decode_text(bytes, name.text); });
  list(name, content.digest);
  return std::move(content.bytes);
}

std::shared_ptr<const Triangles> FileReader::mesh(const Node& name) {
  if (!meshes_->contains(name.text)) {
    const Content content = fetch(name, largest_mesh_file, [](const std::string& bytes) {
      Triangles triangles = parse_stl(bytes);
      close_surface(triangles);
      return std::string(reinterpret_cast<const char*>(triangles.data()),
                         triangles.size() * sizeof(Triangle));
    });
    auto triangles = std::make_shared<Triangles>(content.bytes.size() / sizeof(Triangle));
    std::memcpy(triangles->data(), content.bytes.data(), content.bytes.size());
    (*meshes_)[name.text] = {content.digest, triangles};
  }
  const auto& [digest, triangles] = meshes_->at(name.text);
  list(name, digest);
  return triangles;
}

void require_unchanged(const InputFile& file) {
  if (digest_of(read_bytes(file.source, largest_mesh_file)) == file.digest) return;
  throw Error(Status::bad_input,
              file.source.string() + " has changed since it was read; start the run again");
}

}  // namespace ingot
