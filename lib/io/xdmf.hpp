// The index through which ParaView opens the snapshots.
#pragma once

#include "io/quantities.hpp"

namespace ingot {

/// The XDMF time series of snapshots 0, 1, ... at these times.
std::string xdmf_series(const Domain& domain, const std::vector<double>& times,
                        const std::vector<Quantity>& quantities);

}  // namespace ingot
