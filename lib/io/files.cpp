#include "io/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "ingot/error.hpp"

namespace ingot {

File::File(fs::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail(errno);
}

File::~File() { close(descriptor_); }

void File::fail(int code) const {
  throw Error(Status::io_failure, "cannot write " + path_.string() + ": " + std::strerror(code));
}

void File::write(std::string_view text) {
  const off_t before = lseek(descriptor_, 0, SEEK_END);
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (const int code = errno; code != EINTR) {
      [[maybe_unused]] const int ignored = ftruncate(descriptor_, before);
      fail(code);
    }
  }
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
}

void File::reserve(std::size_t bytes) {
#ifdef __linux__
  // Not posix_fallocate: where the file system cannot do it, that would write every block.
  if (fallocate(descriptor_, 0, 0, static_cast<off_t>(bytes)) == 0) return;
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) fail(errno);
#endif
  if (fs::space(path_).available < bytes) fail(ENOSPC);
}

void publish(const fs::path& draft, const fs::path& file) {
  File(draft, O_RDONLY).sync();
  fs::rename(draft, file);
  File(fs::absolute(file).parent_path(), O_RDONLY).sync();
}

void write_atomically(const fs::path& file, std::string_view text) {
  const fs::path draft = draft_of(file);
  try {
    File(draft, O_WRONLY | O_CREAT | O_TRUNC).write(text);
    publish(draft, file);
  } catch (...) {
    unlink(draft.c_str());
    throw;
  }
}

std::string first_line_of(const fs::path& file) {
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  return line;
}

}  // namespace ingot
