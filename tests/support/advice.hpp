#pragma once

#include "run/advisor.hpp"

namespace ingot::test {

/// All that a run of this case is warned of, a line for each.
inline std::string advice_on(const Case& input) {
  Simulation simulation(PETSC_COMM_WORLD, input);
  Advisor advisor(simulation);
  std::string all;
  while (!simulation.finished()) {
    simulation.step(1e300);
    for (const std::string& advice : advisor.review(0)) all += advice + "\n";
  }
  for (const std::string& advice : advisor.conclude()) all += advice + "\n";
  return all;
}

}  // namespace ingot::test
