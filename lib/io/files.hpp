// Writing files so that a crash or a full disk leaves the earlier version whole. One rank calls
// these.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ingot {

namespace fs = std::filesystem;

/// An open file whose every failure is an I/O Error that names it.
class File {
 public:
  File(fs::path path, int flags);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// Appends all of `text`, or nothing.
  void write(std::string_view text);
  void sync();
  /// Fails now if the disk or the quota has no room for this much.
  void reserve(std::size_t bytes);

  enum class Lock { held, busy, unsupported };
  /// Takes the whole file against every other opening of it, on any node, until this one closes.
  [[nodiscard]] Lock lock(bool wait) const;

 private:
  [[noreturn]] void fail(int code) const;

  fs::path path_;
  int descriptor_;
};

/// Where a file is written before it takes its name.
inline fs::path draft_of(fs::path file) { return file += ".tmp"; }

/// Renames a complete draft, durably.
void publish(const fs::path& draft, const fs::path& file);

void write_atomically(const fs::path& file, std::string_view text);

/// Whether both can be read and hold the same bytes.
bool same_contents(const fs::path& one, const fs::path& other);

/// Empty if it cannot be read.
std::string first_line_of(const fs::path& file);

}  // namespace ingot
