#pragma once

#include <optional>
#include <string>

#include "grid/region_map.hpp"

namespace ingot {

/// The steady motion of the solid down the last axis, and out through the lowest wall.
class Pull {
 public:
  /// Collective.
  Pull(const RegionMap& regions, double speed);

  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] int axis() const { return axis_; }
  /// From a cell to the one above.
  [[nodiscard]] Index up() const { return up_; }

  /// The volume that leaves a cell of metal in a second, in the units of Metric.
  [[nodiscard]] double flow(const Triple& cell) const {
    return speed_ > 0 ? flows_[regions_.grid().layout().at(cell)] : 0;
  }
  /// The share of it that is replaced in a step.
  [[nodiscard]] double courant(const Triple& cell, double dt) const {
    return dt * flow(cell) * cells_.inverse_volume.at(cell);
  }
  /// Whether metal follows it from above; if not, melt must take its place.
  [[nodiscard]] bool is_followed(Index n, const Triple& cell) const {
    const Grid& grid = regions_.grid();
    return speed_ > 0 && grid.start()[axis_] + cell[axis_] + 1 < grid.domain().cells(axis_) &&
           regions_.is_metal(n + up_);
  }
  [[nodiscard]] bool leaves(const Triple& cell) const {
    return regions_.grid().start()[axis_] + cell[axis_] == 0;
  }

  /// What the pull brings to a cell of `content`, less what it takes.
  [[nodiscard]] double gain(const Field& content, Index n, const Triple& cell) const {
    return flow(cell) * ((is_followed(n, cell) ? content[n + up_] : 0) - content[n]);
  }

  /// Collective. Calls `visit(n, cell)` for the metal from the top down, rank after rank, so that
  /// each cell sees what has been written above it in `field`.
  template <class Visit>
  void sweep(Field& field, Visit visit) const {
    const Rows rows = regions_.metal();
    for (std::size_t level = floors_.size(); level > 0; --level) {
      const bool own = floors_[level - 1] == regions_.grid().start()[axis_];
      for (std::size_t left = rows.size(); own && left > 0; --left)
        for_each_cell(rows.subspan(left - 1, 1), visit);
      regions_.grid().halo().exchange(field);
    }
  }

 private:
  const RegionMap& regions_;
  const Metric& cells_;
  double speed_;
  int axis_;
  Index up_;
  std::vector<int> floors_;  ///< the lowest layer of each rank along the axis
  Field flows_;
};

/// Collective. What to tell a user, if the pull has torn the metal at `time`.
std::optional<std::string> find_tear(const RegionMap& regions, const Field& mass, double time);

}  // namespace ingot
