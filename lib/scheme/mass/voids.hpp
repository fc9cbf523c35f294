#pragma once

#include "grid/pockets.hpp"
#include "scheme/mass/openings.hpp"
#include "scheme/mass/pull.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Where the volume that freezing has freed belongs. A pocket of connected liquid that reaches an
/// opening has none. In any other it gathers at the top, as the liquid sinks to a level.
class Voids {
 public:
  /// A cell is never drained further than this, so that it keeps a temperature and a composition.
  static constexpr double least_mass = 0.05;

  Voids(const RegionMap& regions, const Model& model, const Pull& pull);

  /// Collective. Brings all below up to date.
  void settle(const State& state) { settle(state, state, false); }
  /// The same for the end of a step, in which a cell can lose only so much.
  void plan(const State& old, const State& expected) { settle(old, expected, true); }

  /// The liquid fraction as the flow sees it: zero where it cannot go. It has its ghosts.
  [[nodiscard]] const Field& openness() const { return openness_; }
  /// How much of its pocket's excess or lack a cell takes up: next to none once it has frozen.
  [[nodiscard]] double give(Index n) const { return joining_[n] + frozen_give * openness_[n]; }
  /// The share of each cell that should be void.
  [[nodiscard]] const Field& porosity() const { return porosity_; }
  /// And that is, before it has been fed or drained.
  [[nodiscard]] double empty_share(const State& state, Index n) const {
    return 1 - state.mass[n] / material_.full_mass(state.liquid_fraction[n]);
  }

  [[nodiscard]] Pockets& pockets() { return pockets_; }
  [[nodiscard]] std::vector<Opening>& openings() { return openings_; }
  [[nodiscard]] const std::vector<Opening>& openings() const { return openings_; }

 private:
  static constexpr double frozen_give = 1e-4;

  /// Cells above `layer` are drained, and those in it by `share`. Liquid that does not fit is
  /// squeezed into all.
  struct Level {
    double layer, share, squeeze;
  };

  void settle(const State& old, const State& expected, bool gradually);
  [[nodiscard]] double mean_wetness(const State& state) const;
  void sever_at_frozen();
  [[nodiscard]] bool is_wet(const State& old, const State& expected, Index n,
                            const Triple& cell) const;
  [[nodiscard]] bool is_flooded(const State& state, Index n) const;
  [[nodiscard]] double least_kept(const State& old, const State& expected, Index n,
                                  bool gradually) const;
  [[nodiscard]] double layer_of(const Triple& cell) const;
  static Level level_in(std::span<const Pockets::Tally> layers);

  const RegionMap& regions_;
  const Metric& cells_;
  const Material& material_;
  const Pull& pull_;
  int axis_ = 0;         ///< nearest to gravity
  double upward_ = 0;    ///< along it: 1, -1, or 0 without gravity
  double clinging_ = 0;  ///< the liquid that cannot drain, for each unit of solid
  Pockets pockets_;
  std::vector<Opening> openings_;
  std::vector<Level> levels_;
  Field openness_, joining_, porosity_;
};

}  // namespace ingot
