#pragma once

#include <petscsys.h>

#include <memory>
#include <vector>

#include "io/files.hpp"

namespace ingot {

/// The first line of the case.yaml that a run writes, which tells it from a user's own.
inline constexpr std::string_view resolved_case_mark = "# The case as ingot resolved it.";

/// Collective. Refuses an existing folder that is not one and the same for all ranks.
void require_shared_folder(MPI_Comm comm, const fs::path& folder);

/// A results folder, locked against other runs while this exists. One rank holds it.
class ResultsFolder {
 public:
  explicit ResultsFolder(fs::path path);

  /// The files that ingot wrote, and no others.
  [[nodiscard]] std::vector<fs::path> own_files() const;
  void remove_own_files() const;

  /// Moves them to a new subfolder, and returns that.
  [[nodiscard]] fs::path set_aside() const;

  /// The file for a sample line, noted as ingot's own.
  [[nodiscard]] fs::path claim_line_file(const std::string& line) const;

  /// Copies `source` into inputs_folder as a draft, which remove_own_files() leaves.
  void draft_input(const fs::path& source, const std::string& name) const;
  /// Gives such drafts their names.
  void publish_inputs(const std::vector<std::string>& names) const;

  /// Removes the snapshots from this index on, and unfinished ones.
  void remove_snapshots_from(std::size_t index) const;

 private:
  fs::path path_;
  std::unique_ptr<File> lock_;
};

}  // namespace ingot
