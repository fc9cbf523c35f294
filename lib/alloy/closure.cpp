#include "alloy/closure.hpp"

#include "alloy/lever_closure.hpp"
#include "alloy/trapping_closure.hpp"

namespace ingot {

std::shared_ptr<const Closure> make_closure(const Alloy& alloy) {
  if (alloy.traps_solute()) return std::make_shared<TrappingClosure>(alloy);
  return std::make_shared<LeverClosure>(alloy);
}

}  // namespace ingot
