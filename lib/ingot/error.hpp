#pragma once

#include <stdexcept>
#include <string>

namespace ingot {

/// How a run ended. The values are the exit statuses of the `ingot` program.
enum class Status {
  finished = 0,
  bad_input = 2,
  numerical_failure = 3,
  io_failure = 4,
  stopped = 85,
};

/// A failure that every rank of a run throws together, so it is safe to catch and carry on.
class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] Status status() const { return status_; }

 private:
  Status status_;
};

}  // namespace ingot
