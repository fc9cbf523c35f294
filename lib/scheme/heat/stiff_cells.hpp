#pragma once

#include <memory>
#include <optional>

#include "assembly/wall_terms.hpp"
#include "scheme/settings.hpp"

namespace ingot {

/// The cells whose heat equation must be solved. In most steps heat crosses only a small part of a
/// cell of sand. The fluxes of the predicted temperature then serve there, which is stable and
/// still of second order, and the system is that of the metal, the chills and the cells beside
/// them.
class StiffCells {
 public:
  /// Collective. Null unless at least half of the cells can be left out.
  static std::unique_ptr<StiffCells> find(const RegionMap& regions, const Model& model,
                                          const BodyMap& bodies);

  /// `stiff` is 1 in those cells and 0 in the others, ghosts included.
  StiffCells(const RegionMap& regions, const Model& model, BodyMap bodies, const Field& stiff);

  /// Cropped to them.
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const BodyMap& bodies() const { return bodies_; }

  /// The other cells of the moulds.
  [[nodiscard]] Rows others() const { return others_; }

  /// Collective. What those need in a step with this implicit length: 0 if the prediction serves,
  /// the damping of one sweep if that does, and nothing if they must be solved for.
  [[nodiscard]] std::optional<double> damping(double dt, std::span<const WallFace> walls) const;

  /// Fixes the change of all other cells at zero, in a system on grid().
  void cut_loose(Stencil& matrix, Field& rhs) const;

 private:
  const RegionMap& regions_;
  Grid grid_;
  BodyMap bodies_;
  std::vector<Row> others_;
  std::vector<double> least_capacities_;  ///< of each region; 0 unless it is slow
  double fastest_decay_ = 0;  ///< a bound for any pattern of temperature in the others, 1/s
  std::array<std::vector<Index>, 7> loose_;  ///< for each diagonal, the rows in which it is cut
};

}  // namespace ingot
