#include <fmt/format.h>

#include "app/commands.hpp"
#include "formats/text.hpp"

namespace ingot::app {

int cases_command(const std::string& name) {
  const std::array<std::pair<const char*, const char*>, 6> shelves = {
      {{"cases", "Cases (ingot run NAME)"},
       {"cases/studies", "Studies (ingot sweep NAME)"},
       {"cases/alloys", "Alloys (alloy.preset)"},
       {"cases/materials", "Mould materials (regions[].material)"},
       {"cases/shapes", "Shapes (regions[].shape.stl)"},
       {"options", "Solver presets (solver.preset)"}}};
  Words names;
  for (const auto& [folder, heading] : shelves) {
    if (const auto file = find_shipped(folder, name)) {
      fmt::print("{}", file->text);
      return 0;
    }
    if (name.empty()) fmt::print("{}{}\n", names.empty() ? "" : "\n", heading);
    for (const ShippedFile& file : shipped_files(folder)) {
      names.push_back(file.name);
      if (name.empty()) fmt::print("  {:<24}{}\n", file.name, file.title());
    }
  }
  if (name.empty()) return 0;
  throw Error(Status::bad_input,
              "nothing shipped is named '" + name + "'; " + suggest(name, names));
}

}  // namespace ingot::app
