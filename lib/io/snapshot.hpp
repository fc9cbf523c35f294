#pragma once

#include "input/case.hpp"
#include "io/files.hpp"
#include "io/quantities.hpp"
#include "time/clock.hpp"

namespace ingot {

inline constexpr std::uint64_t snapshot_format = 1;

/// fields/000012.h5, relative to the results folder.
fs::path snapshot_path(std::size_t index);

/// Collective.
void write_snapshot(const fs::path& file, const RegionMap& regions, const Case& input,
                    const Clock& clock, const std::vector<Quantity>& quantities);

}  // namespace ingot
