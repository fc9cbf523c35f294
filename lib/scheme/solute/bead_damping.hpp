#pragma once

#include "scheme/solute/rejected_solute.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// Evens out the mixture concentration along walls that slope across the grid.
///
/// Each cell of the staircase samples the steep profiles at such a wall in another place, so each
/// passes on a slightly different flux of solute, and the differences freeze in as beads. They
/// cancel from one step of the staircase to the next, so mixing along the wall removes them. That
/// flux is held to the size of the error, which leaves true pockets and channels alone.
class BeadDamping {
 public:
  /// Collective. `flux` is the one that carries the solute, and must outlive this.
  BeadDamping(Workspace& work, const FaceField& flux);

  /// Collective. Adds to the correction fluxes. The ghosts of all fields must be current.
  void add(const Field& mixture, const RejectedSolute& rejected, const Field& liquid_fraction,
           double dt);

 private:
  struct Cell {
    Triple place;
    Point normal;  ///< of the walls near it, into the metal; shorter where they disagree
  };
  struct Face {
    int axis;
    Index above;
    /// 1 if the axis runs along the wall. Across it, a thin cell at a step mixes with its
    /// neighbour, as the melt that it meets there should have come from the same depth.
    double weight;
    double volume;  ///< of the smaller cell
  };

  /// How much the liquid's concentration changes over a cell, away from the wall.
  [[nodiscard]] double contrast_in(const Cell& cell, const double* liquid) const;

  Workspace& work_;
  const FaceField& flux_;
  bool any_ = false;  ///< on any rank
  std::vector<Cell> cells_;
  std::vector<Face> faces_;
};

}  // namespace ingot
