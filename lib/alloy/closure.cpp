#include "alloy/closures/closures.hpp"
#include "alloy/closures/lever_closure.hpp"
#include "alloy/closures/trapping_closure.hpp"

namespace ingot {
namespace {

std::shared_ptr<const Closure> with_constant_heats(const Alloy& alloy) {
  switch (alloy.freezing) {
    case Freezing::solutes:
      return make_solutes_closure(alloy);
    case Freezing::diagram:
      return make_diagram_closure(alloy);
    case Freezing::path:
      return alloy.has_solute() ? make_path_closure(alloy) : make_curve_closure(alloy);
    default:
      return alloy.traps_solute() ? std::make_shared<TrappingClosure>(alloy)
                                  : std::make_shared<LeverClosure>(alloy);
  }
}

}  // namespace

std::shared_ptr<const Closure> make_closure(const Alloy& alloy) {
  std::shared_ptr<const Closure> closure = with_constant_heats(alloy);
  if (alloy.tables.specific_heat) closure = with_tabulated_heat(closure, alloy);
  return alloy.packing != 1 ? with_two_densities(closure, alloy.packing) : closure;
}

}  // namespace ingot
