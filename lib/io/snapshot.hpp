#pragma once

#include "input/case.hpp"
#include "io/files.hpp"
#include "io/quantities.hpp"
#include "time/clock.hpp"

namespace ingot {

inline constexpr std::uint64_t snapshot_format = 1;

/// fields/000012.h5, relative to the results folder.
fs::path snapshot_path(std::size_t index);

struct StoredField {
  std::string name;
  bool is_vector, single_precision;
};

/// The quantities that one snapshot holds.
using StoredFields = std::vector<StoredField>;

/// Collective. Unless it is to be `whole`, it holds what `output.fields` and `output.precision`
/// say.
StoredFields write_snapshot(const fs::path& file, const RegionMap& regions, const Case& input,
                            const Clock& clock, const std::vector<Quantity>& quantities,
                            bool whole);

/// Those of the quantities that are in an earlier one; none if it cannot be read.
StoredFields fields_in(const fs::path& file, const std::vector<Quantity>& quantities);

}  // namespace ingot
