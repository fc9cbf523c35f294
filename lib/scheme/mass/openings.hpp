#pragma once

#include "scheme/settings.hpp"

namespace ingot {

/// A face through which melt may enter or leave.
struct Opening {
  Index cell;
  double area;
  int wall;
  const Inlet* inlet;
  double enthalpy = 0;  ///< of the melt that enters, above that of the melt at its liquidus
  double flow = 0;      ///< inward, in the present step
};

/// This rank's.
std::vector<Opening> find_openings(const RegionMap& regions, const Model& model);

/// Collective. Melt enters at its inlet's own temperature, or else at the one with which its region
/// began, or else at `pouring`. Returns the highest.
double heat_openings(const RegionMap& regions, const Model& model, double pouring,
                     std::span<Opening> openings);

}  // namespace ingot
