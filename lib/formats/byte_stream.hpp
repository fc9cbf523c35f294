#pragma once

#include <filesystem>
#include <memory>
#include <span>

struct gzFile_s;

namespace ingot {

/// A file that is read piece by piece, and unpacked if it is gzip. Failures are bad-input Errors.
class ByteStream {
 public:
  /// The `limit` holds for its size, and for what it unpacks to.
  ByteStream(std::filesystem::path file, std::size_t limit);

  /// Returns how much of the buffer it has filled; less than all only at the end.
  std::size_t read(std::span<char> buffer);

  /// As it is stored; 0 for a pipe.
  [[nodiscard]] std::size_t stored_size() const { return stored_size_; }

 private:
  void require_within_limit(std::size_t size) const;

  std::filesystem::path file_;
  std::size_t limit_, stored_size_ = 0, delivered_ = 0;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> stream_;
};

}  // namespace ingot
