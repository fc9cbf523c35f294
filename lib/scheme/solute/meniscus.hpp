#pragma once

#include "scheme/workspace.hpp"

namespace ingot {

/// Under a closed top or an overhang, the metal that a pull takes away is replaced by melt that
/// runs along that ceiling, above any dendrites. A cell there is mushy only on average, and must
/// not pass on its enriched liquid: what it passes along the ceiling counts as the nominal melt.
/// Nor has it any drag, which would send that melt through the mush below.
class Meniscus {
 public:
  explicit Meniscus(const Workspace& work);

  /// Brings flux() up to date with the flow.
  void follow(const Field& liquid_fraction);
  /// That which carries the liquid's excess of solute.
  [[nodiscard]] const FaceField& flux() const { return flux_; }

 private:
  const Workspace& work_;
  FaceField flux_;
};

}  // namespace ingot
