#include "formats/byte_stream.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <cstring>

#include "ingot/error.hpp"

namespace ingot {

ByteStream::ByteStream(std::filesystem::path file, std::size_t limit)
    : file_(std::move(file)), limit_(limit), stream_(gzopen(file_.c_str(), "rb"), gzclose) {
  if (!stream_) throw Error(Status::bad_input, file_.string() + ": " + std::strerror(errno));
  std::error_code sizeless;
  if (const std::size_t size = std::filesystem::file_size(file_, sizeless); !sizeless)
    stored_size_ = size;
  require_within_limit(stored_size_);
}

std::size_t ByteStream::read(std::span<char> buffer) {
  const int count = gzread(stream_.get(), buffer.data(), static_cast<unsigned>(buffer.size()));
  int failure = Z_OK;
  gzerror(stream_.get(), &failure);
  if (count < 0 || failure != Z_OK) {
    throw Error(
        Status::bad_input,
        file_.string() + ": " +
            (failure == Z_ERRNO ? std::strerror(errno) : "this gzip file is damaged or cut short"));
  }
  require_within_limit(delivered_ += count);
  return count;
}

void ByteStream::require_within_limit(std::size_t size) const {
  if (size <= limit_) return;
  throw Error(Status::bad_input, fmt::format("{}: the file is larger than the limit of {} MiB",
                                             file_.string(), limit_ >> 20));
}

}  // namespace ingot
