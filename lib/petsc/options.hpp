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

  /// Turns the option -`name`, if it is set, into a default for -PREFIX_`name` of each prefix.
  /// PETSc would also apply it to the matrices inside its preconditioners, which do not survive
  /// that.
  void spread(const std::string& name, const std::vector<std::string>& prefixes);

  /// The user's options, wherever given, that nothing has read.
  [[nodiscard]] std::vector<std::string> unused() const;

 private:
  std::vector<std::string> added_;
  std::vector<std::string> defaults_;
  struct Spread {
    std::string name, value;
    std::vector<std::string> copies;
  };
  std::vector<Spread> spread_;
};

/// The names and values of all options that begin with `start`. This does not mark them as used.
std::vector<std::pair<std::string, std::string>> options_from(const std::string& start);

/// The value of -PREFIXname; empty if it is not set.
std::string option_text(const std::string& prefix, const std::string& name);

}  // namespace ingot::petsc
