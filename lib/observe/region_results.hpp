#pragma once

#include "observe/freezing_record.hpp"

namespace ingot {

/// Of the cells whose centres a region of metal holds.
struct RegionResult {
  double void_volume = 0;                       ///< m3
  std::optional<double> solidification_time{};  ///< up to its boundary, if all are solid
};

/// Collective. For each region, from region 0 on. `porosity` may be null.
std::vector<RegionResult> results_by_region(const RegionMap& regions, const State& state,
                                            const FreezingRecord& record, const Field* porosity);

/// Collective. When the last metal froze, of a casting that is solid.
double last_freezing(const RegionMap& regions, const State& state, const FreezingRecord& record);

/// The metal of a solid casting that froze in the last `time_share` of its freezing time.
struct LateMetal {
  double share;            ///< of the volume
  double end_of_freezing;  ///< the lowest such temperature in it
};

/// Collective.
LateMetal late_metal(const RegionMap& regions, const Closure& closure, const State& state,
                     const FreezingRecord& record, double time_share);

}  // namespace ingot
