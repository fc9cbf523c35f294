// The closures beyond the linear binary. Each has a file of its own.
#pragma once

#include "alloy/closure.hpp"

namespace ingot {

/// Several solutes, each with a straight liquidus and its own microsegregation.
std::shared_ptr<const Closure> make_solutes_closure(const Alloy& alloy);
/// A binary whose liquidus and solidus are tables.
std::shared_ptr<const Closure> make_diagram_closure(const Alloy& alloy);
/// A given liquid fraction over temperature, without solute.
std::shared_ptr<const Closure> make_curve_closure(const Alloy& alloy);
/// The same with the liquid's composition, whose solutes then partition as they do along it.
std::shared_ptr<const Closure> make_path_closure(const Alloy& alloy);

/// Gives any closure specific heats that vary with temperature. For each cell it finds, by Newton's
/// method, the enthalpy at which `linear` has the phases that hold the cell's true enthalpy.
std::shared_ptr<const Closure> with_tabulated_heat(std::shared_ptr<const Closure> linear,
                                                   const Alloy& alloy);
/// Makes the liquid fraction of any closure one by volume. All else stays by mass.
std::shared_ptr<const Closure> with_two_densities(std::shared_ptr<const Closure> by_mass,
                                                  double packing);

}  // namespace ingot
