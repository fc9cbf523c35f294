#pragma once

#include "assembly/stencil.hpp"
#include "scheme/settings.hpp"

namespace ingot {

/// Whether a mould draws heat so slowly that the metal's own resistance hardly matters.
bool is_insulator(const Conductor& mould, const Material& metal);

/// Heat that runs along a sloping wall must pass each step of its staircase, and would lose half a
/// cell of the section there. So for that heat, a face that ends on a step is lengthened to reach
/// the true wall. Beside a chill, too little runs along the wall to matter.
class InsulatedSteps {
 public:
  /// Collective.
  InsulatedSteps(const RegionMap& regions, const Model& model);

  /// On any rank.
  [[nodiscard]] bool exist() const { return exist_; }

  /// Collective. `room` is a field to work in.
  void widen(const Field& temperature, Field& room, Stencil& couplings) const;

 private:
  struct Face {
    int axis;
    Triple above;
    int open;  ///< the cell that has no wall at that end: 0 for the one below, 1 for that above
    Point normal;
    double gain;  ///< the length that is added, over the face's own
  };

  void find_faces(const Model& model, int across, int side);
  /// How much of the difference in temperature over a face is due to the gradient along the wall.
  [[nodiscard]] double share_along_wall(const Face& face, const Field& temperature) const;

  const RegionMap& regions_;
  std::vector<Face> faces_;
  bool exist_;
};

}  // namespace ingot
