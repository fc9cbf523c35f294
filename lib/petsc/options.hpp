#pragma once

#include <string>
#include <vector>

namespace ingot::petsc {

/// Adds options to PETSc's database beneath those already there, and takes them out again at the
/// end of its life, so that one process can run several cases.
class ScopedOptions {
 public:
  ScopedOptions() = default;
  ~ScopedOptions();
  ScopedOptions(const ScopedOptions&) = delete;
  ScopedOptions& operator=(const ScopedOptions&) = delete;

  /// `text` is in the form of an options file. An option that is already set keeps its value.
  void add_beneath(const std::string& text);

  /// As add_beneath(), for options that the user did not write: unused() leaves them out.
  void add_defaults(const std::string& text);

  /// The user's options, wherever given, that nothing has read.
  [[nodiscard]] std::vector<std::string> unused() const;

 private:
  std::vector<std::string> added_;
  std::vector<std::string> defaults_;
};

}  // namespace ingot::petsc
