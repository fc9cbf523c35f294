#include "alloy/closure.hpp"

#include "alloy/lever_closure.hpp"
#include "alloy/tabulated_heat_closure.hpp"
#include "alloy/trapping_closure.hpp"

namespace ingot {

std::shared_ptr<const Closure> make_closure(const Alloy& alloy) {
  const std::shared_ptr<const Closure> linear = alloy.traps_solute()
                                                    ? std::make_shared<TrappingClosure>(alloy)
                                                    : std::make_shared<LeverClosure>(alloy);
  return alloy.tables.specific_heat ? with_tabulated_heat(linear, alloy) : linear;
}

}  // namespace ingot
