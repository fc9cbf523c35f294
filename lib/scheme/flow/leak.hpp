#pragma once

#include "scheme/workspace.hpp"

namespace ingot {

/// A pressure correction that ignores drag moves the liquid of a dense mush as if it were free. The
/// leak is the part of that correction which drag would have stopped.
struct Leak {
  double speed = 0;
  Composition drift{};  ///< the rate at which it changes each concentration
};

/// The squares of both, summed by volume over this rank's metal. The correction is the gradient of
/// `phi`, at the faces that have a `mobility`.
Leak squared_leak(const Workspace& work, double dt, const State& state, const Field& drag,
                  const FaceField& mobility, const Field& phi);

}  // namespace ingot
