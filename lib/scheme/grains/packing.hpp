#pragma once

#include "scheme/state.hpp"

namespace ingot {

/// Where solid is fixed. Grains lock only against a wall, a mould or other fixed solid, so that no
/// island hangs in the melt.
class GrainPacking {
 public:
  GrainPacking(const RegionMap& regions, const Model& model);

  /// Collective. Locks the loose solid that has reached the packing fraction, as far as its support
  /// spreads. `state` is left with current ghosts of what grains remember.
  void lock(State& state);
  /// Collective. Brings the two below up to date; lock() does so too.
  void survey(const State& state);

  [[nodiscard]] bool is_supported(Index n) const { return most_fixed_near(n) >= least_support_; }
  /// Whether solid that forms in a cell is part of a columnar front.
  [[nodiscard]] bool is_columnar(const State& state, Index n, const Triple& cell) const;

 private:
  [[nodiscard]] double most_fixed_near(Index n) const;
  /// Returns whether a cell has become a support.
  bool lock_supported(State& state);

  const RegionMap& regions_;
  const GrainLaw& law_;
  double least_support_;
  Field fixed_;  ///< the volume fraction of fixed solid; 1 in moulds, and beyond walls that hold it
};

}  // namespace ingot
