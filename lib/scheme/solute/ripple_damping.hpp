#pragma once

#include "assembly/one_sided_slope.hpp"
#include "scheme/solute/bead_damping.hpp"

namespace ingot {

/// Removes ripples of the mixture concentration from mush, at the pace at which melt flows through.
///
/// In open melt the convection scheme damps what the grid cannot draw. In mush it does not: the
/// liquid's composition is tied to the temperature, so a ripple of the mixture only changes the
/// liquid fraction, and freezes in as speckle. This adds the flux that upwinding would have given:
/// half the flow, times the jump between the mixture as reconstructed on either side of the face.
/// Where the mixture is smooth, that jump is of third order in the cell size. Along sloping walls,
/// BeadDamping adds to it.
class RippleDamping {
 public:
  /// `flux` is the one that carries the solute, and must outlive this.
  RippleDamping(Workspace& work, const Model& model, const FaceField& flux);

  /// Collective. Call it once in each step, after the flow is known.
  void find_sweep(const Field& liquid_fraction, double dt);

  /// Collective. Adds to the correction fluxes. The ghosts of all fields must be current.
  void add(std::size_t solute, const Field& mixture, const Field& liquid,
           const Field& liquid_fraction);

 private:
  void find_edges(const Walls& walls, int axis);

  Workspace& work_;
  const FaceField& flux_;
  Composition nominal_{};
  Composition side_{};  ///< 1 for a solute that freezing gathers in the liquid, and else -1
  Field sweep_;  ///< the flow that damps along the front; without grains, zero away from open melt
  double packing_speed_;  ///< that of the pull, if there are grains
  /// The cells at a wall or a mould. A level one would make a thin rich layer look like a ripple.
  std::array<std::vector<OneSidedSlope>, 3> edges_;
  BeadDamping beads_;
  double dt_ = 0;
};

}  // namespace ingot
