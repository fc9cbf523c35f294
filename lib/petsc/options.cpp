#include "petsc/options.hpp"

#include <fmt/format.h>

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
                    "solver.options: '" + word + "' is no PETSc option; options begin with a dash");
      }
    }
  }
  return options;
}

bool is_set(const std::string& name) {
  const std::vector<Option> found = options_from(name);
  return std::any_of(found.begin(), found.end(),
                     [&](const Option& each) { return each.first == name; });
}

}  // namespace

// Asking PETSc about one name would mark it as used, and so hide a misspelling.
std::vector<Option> options_from(const std::string& start) {
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  std::istringstream words(all);
  check(PetscFree(all));
  std::vector<Option> options;
  for (std::string word; words >> word;) {
    if (is_name(word)) {
      options.emplace_back(word, "");
    } else if (!options.empty()) {
      options.back().second = word;
    }
  }
  std::erase_if(options, [&](const Option& option) { return !option.first.starts_with(start); });
  return options;
}

std::string option_text(const std::string& prefix, const std::string& name) {
  std::array<char, 256> value{};
  check(PetscOptionsGetString(nullptr, prefix.empty() ? nullptr : prefix.c_str(),
                              ("-" + name).c_str(), value.data(), value.size(), nullptr));
  return value.data();
}

ScopedOptions::~ScopedOptions() {
  for (const Spread& option : spread_) {
    static_cast<void>(PetscOptionsSetValue(nullptr, option.name.c_str(), option.value.c_str()));
  }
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

void ScopedOptions::spread(const std::string& name, const std::vector<std::string>& prefixes) {
  Spread option = {"-" + name, option_text("", name), {}};
  if (option.value.empty()) return;
  check(PetscOptionsClearValue(nullptr, option.name.c_str()));
  for (const std::string& prefix : prefixes) {
    option.copies.push_back(fmt::format("-{}_{}", prefix, name));
    add_defaults(option.copies.back() + " " + option.value);
  }
  spread_.push_back(option);
}

std::vector<std::string> ScopedOptions::unused() const {
  std::vector<std::string> names = unread_names();
  for (const Spread& option : spread_) {
    const auto unread = [&](const std::string& copy) {
      return std::count(names.begin(), names.end(), copy) > 0;
    };
    if (std::all_of(option.copies.begin(), option.copies.end(), unread))
      names.push_back(option.name);
  }
  std::erase_if(names, [&](const std::string& name) {
    return std::count(defaults_.begin(), defaults_.end(), name) > 0 ||
           std::any_of(read_at_exit.begin(), read_at_exit.end(),
                       [&](std::string_view start) { return name.starts_with(start); });
  });
  return names;
}

}  // namespace ingot::petsc
