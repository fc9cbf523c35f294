// A checkpoint is a header of text and named fields, each with a checksum. All calls are
// collective.
#pragma once

#include "io/files.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Format 1 lacks the state before the last step, and so goes on with one step of first order.
/// Format 2 lacks only the masses of that state, and its budgets count cut cells as whole.
/// Format 3 lacks only the record of hot tearing, which is then left as it is.
inline constexpr std::uint64_t checkpoint_format = 4;
inline constexpr const char* newest_checkpoint = "checkpoint.h5";
inline constexpr const char* previous_checkpoint = "checkpoint.previous.h5";

/// The one already in `folder` becomes the previous one, once the new one is complete.
void write_checkpoint(const fs::path& folder, const Grid& grid, double time,
                      const std::string& header, const NamedFields& fields);

/// These throw an I/O Error for damage, and a bad-input Error for the format of a later release.
std::string read_checkpoint_header(MPI_Comm comm, const fs::path& file);
std::uint64_t read_checkpoint_format(MPI_Comm comm, const fs::path& file);
void read_checkpoint_fields(const fs::path& file, const Grid& grid, const NamedFields& fields);

/// Collective.
bool checkpoint_has(MPI_Comm comm, const fs::path& file, const std::string& field);

}  // namespace ingot
