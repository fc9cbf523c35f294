// Divides the box among ranks by the work that its cells take, and not by their number.
#pragma once

#include "grid/region_map.hpp"

namespace ingot {

/// The same on every rank, without messages. It is empty, and so even, unless that leaves the
/// busiest rank clearly more.
Ownership plan_ownership(const Domain& domain, const std::vector<Body>& bodies, int ranks);

/// Collective. The busiest rank's estimated work over the mean.
double work_imbalance(const RegionMap& regions);

}  // namespace ingot
