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

}  // namespace ingot
