#pragma once

#include "alloy/alloy.hpp"

namespace ingot {

/// What the pull and the openings bring in a second, as a mean over the metal.
struct Carried {
  double mass = 0;
  double melt = 0;  ///< the part of that which passes the openings
  double heat = 0;
  Composition solute{};
};

}  // namespace ingot
