#include "petsc/options.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <string_view>

#include "ingot/error.hpp"
#include "petsc/check.hpp"

namespace ingot::petsc {
namespace {

using Option = std::pair<std::string, std::string>;

/// PETSc reads these only as it shuts down.
constexpr std::array<std::string_view, 6> read_at_exit = {"-log_",    "-options_", "-malloc_",
                                                          "-memory_", "-objects_", "-citations"};

std::vector<std::string> unread_names() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> result;
  result.reserve(count);
  for (PetscInt n = 0; n < count; ++n) result.push_back(std::string("-") + names[n]);
  check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return result;
}

bool is_name(const std::string& word) {
  PetscBool valid = PETSC_FALSE;
  check(PetscOptionsValidKey(word.c_str(), &valid));
  return valid == PETSC_TRUE;
}

std::vector<Option> parse(const std::string& text) {
  std::vector<Option> options;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line.substr(0, line.find('#')));
    for (std::string word; words >> word;) {
      if (is_name(word)) {
        options.emplace_back(word, "");
      } else if (!options.empty() && options.back().second.empty()) {
        options.back().second = word;
      } else {
        throw Error(Status::bad_input,
                    "solver.options: '" + word + "' is no PETSc option; they begin with a dash");
      }
    }
  }
  return options;
}

/// Asking PETSc about one name would mark it as used, and so hide a misspelling.
bool is_set(const std::string& name) {
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  const std::string text = std::string(" ") + all + " ";
  check(PetscFree(all));
  return text.find(" " + name + " ") != std::string::npos;
}

}  // namespace

ScopedOptions::~ScopedOptions() {
  for (const std::string& name : added_) {
    static_cast<void>(PetscOptionsClearValue(nullptr, name.c_str()));
  }
}

void ScopedOptions::add_beneath(const std::string& text) {
  std::vector<Option> options = parse(text);
  std::reverse(options.begin(), options.end());  // within one text, the last mention wins
  for (const auto& [name, value] : options) {
    if (is_set(name)) continue;
    check(PetscOptionsSetValue(nullptr, name.c_str(), value.empty() ? nullptr : value.c_str()));
    added_.push_back(name);
  }
}

void ScopedOptions::add_defaults(const std::string& text) {
  const auto before = static_cast<std::ptrdiff_t>(added_.size());
  add_beneath(text);
  defaults_.insert(defaults_.end(), added_.begin() + before, added_.end());
}

std::vector<std::string> ScopedOptions::unused() const {
  std::vector<std::string> names = unread_names();
  std::erase_if(names, [&](const std::string& name) {
    return std::count(defaults_.begin(), defaults_.end(), name) > 0 ||
           std::any_of(read_at_exit.begin(), read_at_exit.end(),
                       [&](std::string_view start) { return name.starts_with(start); });
  });
  return names;
}

}  // namespace ingot::petsc
