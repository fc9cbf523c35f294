#pragma once

#include "alloy/closure.hpp"
#include "alloy/material.hpp"

namespace ingot {

/// The liquid fraction of the nominal alloy when it has cooled without flow to `temperature`,
/// before any plateau there has begun to freeze.
double nominal_fraction_at(const Material& material, const Closure& closure, double temperature);

/// The temperature and the liquid of the nominal alloy at that liquid fraction.
FreezingPoint nominal_point_at(const Material& material, const Closure& closure, double fraction);

/// The nominal alloy's liquid fraction over temperature, which tells how the phases lie between two
/// cells.
class FreezingCurve {
 public:
  FreezingCurve(const Material& material, const Closure& closure);

  /// The liquid fraction near a cell, where the temperature is `other`. The cell need not be of the
  /// nominal alloy: it is taken to freeze or melt in the same proportion.
  [[nodiscard]] double toward(double temperature, double liquid_fraction, double other) const;
  /// Its mean over the temperatures from the cell's own to `other`.
  [[nodiscard]] double mean_toward(double temperature, double liquid_fraction, double other) const;

 private:
  Table fraction_;
};

}  // namespace ingot
