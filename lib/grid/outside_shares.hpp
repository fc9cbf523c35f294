// Where two cut-outs meet on a sloping surface, the faces of its staircase belong partly to each.
#pragma once

#include <map>

#include "grid/region_map.hpp"

namespace ingot {

/// By region, the shares of the surface that a contact stands for.
using OutsideShares = std::map<int, double>;

/// For each contact in turn; empty unless it joins a body to a cut-out.
std::vector<OutsideShares> find_outside_shares(const RegionMap& regions);

}  // namespace ingot
