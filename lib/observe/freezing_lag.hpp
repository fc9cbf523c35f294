#pragma once

#include "scheme/heat/outlets.hpp"

namespace ingot {

/// A cell counts as solid once its mean enthalpy is that of the solid. Under a chill its cold side
/// is by then far below the solidus, so its hot side still holds liquid. This estimates how much
/// later that freezes.
class FreezingLag {
 public:
  FreezingLag(const RegionMap& regions, const Model& model, const Outlets& outlets);

  /// Collective. Adds it to the `times` of the cells that have become solid in the last step, whose
  /// terms the outlets still hold. `coldest` is the lowest temperature of `old`, and `room` is a
  /// field to work in.
  void add(const State& old, const State& next, double coldest, Field& room, Field& times) const;

 private:
  /// Of the state before the step.
  struct Temperatures {
    const Field& all;
    const Field& of_metal;  ///< with the ghosts at edges and corners
    double coldest;
  };

  [[nodiscard]] double width_of(const Triple& cell, int axis) const;
  [[nodiscard]] double lag_of(const Triple& cell, const Temperatures& temperatures) const;
  /// The number of other axes along which the hottest line or plane runs diagonally on from a cell.
  /// `fall` is that in temperature to whatever lies in the direction `way`.
  [[nodiscard]] double obliqueness(const Triple& cell, int way, double fall,
                                   const Field& of_metal) const;

  const RegionMap& regions_;
  const Outlets& outlets_;
  double conductivity_, diffusivity_;  ///< of the solid at the solidus
  double spread_;  ///< K: how far above that the latent heat is released, on average
};

}  // namespace ingot
