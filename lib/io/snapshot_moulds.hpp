// The heat of a snapshot's moulds, for those of another case.
#pragma once

#include "grid/remap.hpp"
#include "io/hdf5.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// A mould takes the temperatures of the one with its name, and otherwise of those that had its
/// place and material. Returns, for each region, how many of this rank's cells found neither.
std::vector<double> take_over_moulds(const Hdf5Reader& in, const Remap& remap,
                                     const RegionMap& regions, const Model& model, State& state);

}  // namespace ingot
