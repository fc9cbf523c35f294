#include "input/shipped.hpp"

#include "formats/text.hpp"
#include "ingot/error.hpp"

namespace ingot {

std::vector<ShippedFile> shipped_files(std::string_view folder) {
  std::vector<ShippedFile> files;
  for (const EmbeddedFile& file : embedded_files()) {
    const std::filesystem::path path = file.path;
    if (path.parent_path() == folder) files.push_back({path.stem(), std::string(file.content)});
  }
  return files;
}

std::vector<std::string> shipped_names(std::string_view folder) {
  std::vector<std::string> names;
  for (const ShippedFile& file : shipped_files(folder)) names.push_back(file.name);
  return names;
}

std::optional<ShippedFile> find_shipped(std::string_view folder, const std::string& name) {
  for (const ShippedFile& file : shipped_files(folder)) {
    if (lower_case(file.name) == lower_case(trimmed(name))) return file;
  }
  return std::nullopt;
}

ShippedFile read_file_or_shipped(const std::string& source, std::string_view folder) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(source, ignored);
  if (exists(status) && !is_directory(status)) return {source, read_text(source)};
  if (auto file = find_shipped(folder, source)) return *file;
  throw Error(Status::bad_input,
              source + (is_directory(status) ? ": this is a folder" : ": there is no such file") +
                  ", and nothing shipped has that name; " + suggest(source, shipped_names(folder)));
}

}  // namespace ingot
