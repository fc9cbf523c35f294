// From each resolved section of a case to its settings, with the checks that span several keys.
#pragma once

#include "input/case.hpp"

namespace ingot {

/// Before resolving: fills the alloy in from its preset, and with what a pure metal does not need.
void complete_alloy(Node& section);
Alloy make_alloy(const Node& section);

Domain make_domain(const Node& section);

/// Also marks the periodic axes of `domain`.
Walls make_walls(const Node& section, Domain& domain);

/// Rejects `end: solidified` where the walls cannot bring it about.
void require_freezing(const Node& end, const Walls& walls, const Alloy& alloy,
                      const InitialCondition& initial);

OutputSettings make_output(const Node& section, const Domain& domain, const Alloy& alloy);

/// A list with one number for each axis.
Point make_vector(const Node& list, int dim);

/// The number, or none for a word such as `auto`.
inline std::optional<double> number_if_any(const Node* node) {
  return node != nullptr && node->is(Node::Kind::number) ? std::optional(node->number)
                                                         : std::nullopt;
}

}  // namespace ingot
