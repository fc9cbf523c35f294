// From each resolved section of a case to its settings, with the checks that span several keys.
#pragma once

#include "input/case.hpp"

namespace ingot {

/// Before resolving: fills the alloy in from its preset, and with what a pure metal does not need.
void complete_alloy(Node& section);
Alloy make_alloy(const Node& section, int dim);

Domain make_domain(const Node& section);

/// Also marks the periodic axes of `domain`.
Walls make_walls(const Node& section, Domain& domain);

/// Rejects `end: solidified` where the walls cannot bring it about.
void require_freezing(const Node& end, const Walls& walls, const Alloy& alloy,
                      const InitialCondition& initial);

/// Rejects `end: steady` where a wall rules it out.
void require_steady_walls(const Node& end, const Walls& walls, const Domain& domain);

/// Tells the corners of long wall tables from their noise, relative to what drives the case.
void outline_tables(Walls& walls, double initial_temperature, double tolerance);

InitialCondition make_initial(const Node& section, const Domain& domain, const Alloy& alloy);

/// The file of `initial.from`, if any. It leaves `section` with that file's absolute path, and
/// without the default temperature. `as_given` is the section before it was resolved.
std::optional<std::filesystem::path> take_initial_snapshot(Node& section, const Node* as_given,
                                                           const std::filesystem::path& folder);

OutputSettings make_output(const Node& section, const Case& input);

/// A warning for each setting that cannot change the results.
std::vector<std::string> idle_settings(const Case& input);

/// A list with one number for each axis.
Point make_vector(const Node& list, int dim);

/// The number, or none for a word such as `auto`.
inline std::optional<double> number_if_any(const Node* node) {
  return node != nullptr && node->is(Node::Kind::number) ? std::optional(node->number)
                                                         : std::nullopt;
}

}  // namespace ingot
