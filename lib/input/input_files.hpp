// The tables and meshes that a case names.
#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "formats/remarks.hpp"
#include "geometry/mesh/mesh.hpp"
#include "input/node.hpp"

namespace ingot {

/// Where a results folder keeps its copies of them, and of the snapshot that its run started from.
inline constexpr const char* inputs_folder = "inputs";
inline constexpr const char* initial_snapshot_name = "initial.h5";

struct InputFile {
  std::filesystem::path source;
  std::string copy;    ///< its name in inputs_folder
  std::string digest;  ///< of its bytes
};

/// How the value of a key has been read.
struct FileNote {
  Node key;  ///< without its items
  Remarks remarks;
};

/// Reads the files of one case, and lists them. Its copies share the meshes that it has read, so a
/// study reads each once. Failures are bad-input Errors that name the key.
class FileReader {
 public:
  using Read = std::function<std::string()>;
  /// Gives every process what one of them has read.
  using Share = std::function<std::string(const Read&)>;

  explicit FileReader(Share share = [](const Read& read) { return read(); })
      : share_(std::move(share)) {}

  std::string text(const Node& name);
  /// Closed, and facing outward. `name` may also be that of a shipped shape.
  std::shared_ptr<const ClosedSurface> mesh(const Node& name);

  /// Only the first for a key is kept.
  void note(const Node& key, const Remarks& remarks);

  [[nodiscard]] const std::vector<FileNote>& notes() const { return notes_; }
  [[nodiscard]] const std::vector<InputFile>& files() const { return files_; }

 private:
  struct Content {
    std::string digest, bytes;
  };
  struct ReadMesh {
    std::string digest, mendings;
    std::shared_ptr<const ClosedSurface> surface;
  };
  using Meshes = std::map<std::string, ReadMesh>;

  /// `read` gives what is shared, followed by the file's digest.
  [[nodiscard]] Content fetch(const Node& name, const Read& read) const;
  void list(const Node& name, const std::string& digest);

  Share share_;
  std::shared_ptr<Meshes> meshes_ = std::make_shared<Meshes>();
  std::vector<InputFile> files_;
  std::vector<FileNote> notes_;
};

/// Throws a bad-input Error if the file no longer holds what was read.
void require_unchanged(const InputFile& file);

}  // namespace ingot
