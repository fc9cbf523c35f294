// How well the grid holds the regions of a case. All calls are collective.
#pragma once

#include "scheme/settings.hpp"

namespace ingot {

struct RegionFigures {
  Measure exact;    ///< of its whole shape
  bool cut_by_box;  ///< whether some of that is outside
  Measure on_grid;  ///< of the cells in that shape, whatever covers them; the area is the true one
  double cells;     ///< that later regions leave to it
  Measure left;     ///< of those
};

/// For each region, from region 0 on.
std::vector<RegionFigures> survey_regions(const RegionMap& regions);

/// The metal's volume, and the area through which it can lose heat.
Measure survey_casting(const RegionMap& regions, const Model& model);

struct RegionRemark {
  int region;
  std::string text;
};

/// What the grid misses or cannot make sense of.
std::vector<RegionRemark> remarks_on(const RegionMap& regions);

/// Of the thinnest wall of metal whose freezing or melting time the grid cannot give.
std::optional<RegionRemark> remark_on_chilled_walls(const RegionMap& regions, const Model& model,
                                                    bool melts);

/// Of an edge at which a sloping surface that is cooled meets one that is adiabatic.
std::optional<RegionRemark> remark_on_turned_ends(const RegionMap& regions, const Model& model);

/// Those interfaces that hold on no face.
std::vector<int> idle_interfaces(const RegionMap& regions, const Model& model);

}  // namespace ingot
