#pragma once

#include "observe/diagnostics.hpp"
#include "scheme/stepper.hpp"

namespace ingot {

/// A step that has been computed, and may yet be refused.
struct Trial {
  Step step;
  double end;
  StepReport report;
  Diagnostics before, after;
};

}  // namespace ingot
