#pragma once

#include "observe/freezing_record.hpp"

namespace ingot {

/// When the metal froze, at any point.
class FreezingTimes {
 public:
  /// Collective. All must outlive this.
  FreezingTimes(const RegionMap& regions, const State& state, const FreezingRecord& record);

  /// Of a cell or a ghost. It is NaN in one that has not frozen, or has drained.
  [[nodiscard]] double operator[](Index n) const { return times_[n]; }

  /// At an `offset` from the centre of an owned cell, no further than the next centre. A cell's own
  /// time is that of its centre in a wide mush, but that of its far side behind a sharp front.
  [[nodiscard]] double near(const Triple& cell, const Point& offset) const;

  /// Collective.
  [[nodiscard]] double latest() const;

 private:
  const RegionMap& regions_;
  const FreezingRecord& record_;
  Field times_;
};

}  // namespace ingot
