// Walls and layers that are too thin for the grid. All calls are collective.
#pragma once

#include "scheme/settings.hpp"

namespace ingot {

/// The worst of something that ranks find apart, and where it is.
struct Finding {
  double severity = 0;  ///< 0 if there is none
  Point place{};
  double size = 0;

  void offer(const Finding& other) {
    if (other.severity > severity) *this = other;
  }

  void agree(MPI_Comm comm);
};

/// The thinnest of each region, from region 0 on.
std::vector<Finding> parts_thinner_than_a_cell(const RegionMap& regions);

/// Of the walls of metal that have too few cells for how hard they are cooled or, if the metal
/// `melts`, heated.
Finding thinnest_chilled_wall(const RegionMap& regions, const Model& model, bool melts);

}  // namespace ingot
