#pragma once

#include "assembly/stencil.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Melt can flow into a packed bed, but its grains cannot. These are the faces on which they stay
/// behind in one step.
class Sieve {
 public:
  Sieve(const RegionMap& regions, const GrainLaw& law) : regions_(regions), law_(law) {}

  /// Finds the faces.
  void follow(const Layout& melt, const FaceField& flux, const State& old);
  /// Drops those on which the melt runs along a ceiling, over the bed; see Meniscus.
  void open_along(const Field& under_ceiling);
  void clear() { faces_.clear(); }

  /// Takes them out of the upwind transport of the grains.
  void close(Stencil& matrix) const;
  /// Takes in the solution of that: the share of grains in the slurry, with its ghosts.
  void weigh(const Field& grains);

  /// Corrects what the slurry brings to each cell. `excess(cell)` is how much more a unit of grains
  /// holds than the liquid, and must be known in ghosts too.
  template <class Excess>
  void hold_back(Excess excess, Field& inflow) const {
    for (const Face& face : faces_) {
      const double amount = face.flow * excess(face.slurry);
      inflow[face.slurry] += amount;
      inflow[face.bed] -= amount;
    }
  }

 private:
  struct Face {
    int axis;
    Index slurry, bed;
    double flow;  ///< of the slurry that is strained; once weighed, of its grains
  };

  const RegionMap& regions_;
  const GrainLaw& law_;
  std::vector<Face> faces_;
};

}  // namespace ingot
