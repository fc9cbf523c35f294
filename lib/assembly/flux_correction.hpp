#pragma once

#include <optional>

#include "assembly/sloping_walls.hpp"
#include "grid/region_map.hpp"
#include "grid/statistics.hpp"

namespace ingot {

/// Raises upwind convection to second order by deferred correction: the matrix stays upwind, and
/// the difference from a van Leer reconstruction of known values enters as a known flux.
class FluxCorrection {
 public:
  /// The stored content before the step, and as predicted for its end.
  struct Trend {
    const Field& old;
    const Field& predicted;
    bool usable;
  };

  /// `grid` may be cropped to the metal. `slips` says along which walls the melt slides freely.
  FluxCorrection(const Grid& grid, const RegionMap& regions, const std::array<bool, 6>& slips = {});

  /// The ghosts of `values` must be current.
  void compute(const Metric& metric, const FaceField& flux, const Field& values);

  /// Van Leer's slopes along one axis, in the owned metal. A cell at a wall or a mould is level.
  void find_slopes(const Metric& metric, int axis, const Field& values, Field& slopes) const;

  /// For adding to, between compute() and keep_bounded().
  [[nodiscard]] FaceField& fluxes() { return correction_; }

  /// Scales the fluxes down where a step of `dt` would take a cell that holds `storage` for each
  /// unit of value outside the field's present range. Implicit upwinding cannot leave a range, so
  /// the whole step is then bounded at any Courant number.
  ///
  /// A `centre` is for the concentration of a liquid. The range then takes in its own mirror image
  /// about that, as far as zero. And mush has some room wherever its mixture has, as it answers
  /// solute by melting: the coldest would otherwise take none, and freeze as a lean spot.
  ///
  /// That scaling grows with the step, so alone it would make a steady state depend on the step.
  /// If `trend` is usable, cells that are to move far less than their distance from the ends of the
  /// range are trusted with their whole flux; the caller must then ask overshot().
  void keep_bounded(const Metric& metric, const Field& values, const Field& storage, double dt,
                    const Trend& trend, std::optional<double> centre = {});

  /// Collective. Whether a trusted cell has left the range. Only such a cell can hold a new
  /// extreme, so if none has, the step is bounded.
  [[nodiscard]] bool overshot(const Field& solved) const;

  void add_to(Rows rows, Field& inflow) const;

 private:
  /// The node of a velocity that lies on a wall, and the face below it in the cell at that wall.
  struct WallNode {
    Index node, lower;
    double inverse_width;
  };

  void find_wall_nodes(int wall);
  void level_beside_moulds(const Metric& metric, int axis, Field& slopes) const;

  const Grid& grid_;
  Rows metal_;
  std::array<std::vector<Index>, 3>
      beside_moulds_;  ///< the metal cells with one along each axis, ghosts included
  std::array<std::vector<WallNode>, 3> on_slip_walls_;
  SlopingWalls sloping_;
  FaceField correction_;
  Range range_{};
  Field slope_;
  BasicField<float> trust_;          ///< 1 if a cell is trusted to rise, plus 2 if it is to fall
  Field rise_share_, fall_share_;    ///< of the fluxes into a cell, and out of it, that it can take
  std::vector<double> gain_, loss_;  ///< those fluxes, along one row
};

}  // namespace ingot
