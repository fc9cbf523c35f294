// The index through which ParaView opens the snapshots.
#pragma once

#include "input/case.hpp"
#include "io/quantities.hpp"

namespace ingot {

/// The XDMF time series of snapshots 0, 1, ... at these times. A round casting has both halves of
/// its section.
std::string xdmf_series(const Case& input, const std::vector<double>& times,
                        const std::vector<Quantity>& quantities);

}  // namespace ingot
