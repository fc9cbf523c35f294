// The index through which ParaView opens the snapshots.
#pragma once

#include "io/snapshot.hpp"

namespace ingot {

/// The XDMF time series of snapshots 0, 1, ... at these times. A round casting has both halves of
/// its section.
std::string xdmf_series(const Case& input, const std::vector<double>& times,
                        const std::vector<StoredFields>& fields);

}  // namespace ingot
