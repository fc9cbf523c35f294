#include "io/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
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

// Record locks reach other nodes on GPFS, where flock() stays on its own. Both are taken, since
// version 0.1.0 takes only flock(), and some mounts offer only that.
File::Lock File::lock(bool wait) const {
  const auto outcome = [](int result) {
    if (result == 0) return Lock::held;
    return errno == EAGAIN || errno == EACCES ? Lock::busy : Lock::unsupported;
  };
  struct flock whole = {};
  whole.l_type = F_WRLCK;
#ifdef F_OFD_SETLK
  const Lock record = outcome(fcntl(descriptor_, wait ? F_OFD_SETLKW : F_OFD_SETLK, &whole));
#else
  const Lock record = outcome(fcntl(descriptor_, wait ? F_SETLKW : F_SETLK, &whole));
#endif
  if (record == Lock::busy) return record;
  const Lock local = outcome(flock(descriptor_, wait ? LOCK_EX : LOCK_EX | LOCK_NB));
  return local == Lock::unsupported ? record : local;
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

bool same_contents(const fs::path& one, const fs::path& other) {
  std::ifstream first(one, std::ios::binary);
  std::ifstream second(other, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return first && second && std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

std::string first_line_of(const fs::path& file) {
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  return line;
}

}  // namespace ingot
