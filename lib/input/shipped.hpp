// The files of cases/, options/ and app/python/, compiled in so that the program needs no data
// folder.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ingot {

struct EmbeddedFile {
  std::string_view path;  ///< from the top of the source tree
  std::string_view content;
};

/// Defined in a file that the build generates.
std::span<const EmbeddedFile> embedded_files();

struct ShippedFile {
  std::string name;  ///< without folder or extension
  std::string text;

  /// The first line, less its comment sign or other first word.
  [[nodiscard]] std::string title() const {
    return text.substr(0, text.find('\n')).substr(text.find(' ') + 1);
  }
};

std::vector<ShippedFile> shipped_files(std::string_view folder);
std::vector<std::string> shipped_names(std::string_view folder);

/// By name, in any letter case.
std::optional<ShippedFile> find_shipped(std::string_view folder, const std::string& name);

/// The file `source` if there is one, otherwise the shipped file of that name. The result's name is
/// what error messages should call it.
ShippedFile read_file_or_shipped(const std::string& source, std::string_view folder);

}  // namespace ingot
