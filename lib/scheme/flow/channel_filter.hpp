#pragma once

#include "assembly/smoothing.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// Gives channels a least width. Mush that is richer is more open, draws more flow, and so grows
/// richer still; the equations set no scale for this, and the grid would draw one cell rich and the
/// next lean. So the drag is that of the solid which a cell would hold, at its own temperature, if
/// its composition were the mean of its surroundings. A steep front lies in the temperature, and
/// stays as sharp as it is.
class ChannelFilter {
 public:
  ChannelFilter(Workspace& work, const Model& model);

  /// Collective. The liquid fraction that sets the permeability, ghosts included.
  void find_porosity(const State& lagged, Field& porosity) const;

 private:
  Workspace& work_;
  const Closure& closure_;
  Smoothing smoothing_;
  double trace_undercooling_;  ///< at which the nominal alloy holds a trace of solid
};

}  // namespace ingot
