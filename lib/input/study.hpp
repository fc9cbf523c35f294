// A study: a base case and a list or a product of overrides.
#pragma once

#include <functional>

#include "input/case.hpp"
#include "input/shipped.hpp"

namespace ingot {

struct Member {
  std::string name;  ///< also its folder
  Case input;
  std::vector<std::pair<std::string, std::string>> settings;  ///< its own overrides, as YAML
};

/// Gives the text of a case file or shipped case.
using CaseReader = std::function<ShippedFile(const std::string& source)>;

/// Validates every member. `overrides`, as key.path=value, apply to all of them, last.
/// `variations` have a list as their value.
std::vector<Member> parse_study(const ShippedFile& study, const CaseReader& read,
                                const std::vector<std::string>& overrides,
                                const FileReader& files = FileReader(),
                                const std::vector<std::string>& variations = {});

}  // namespace ingot
