#pragma once

#include "scheme/settings.hpp"

namespace ingot {

/// What the neighbours of a cell of metal tell of the gradient and of the front there.
class ThermalGradient {
 public:
  /// `model` must outlive it.
  ThermalGradient(const RegionMap& regions, const Model& model);

  /// Of second order, and one-sided at a wall or a mould that takes heat. Where none crosses, as on
  /// a symmetry plane or the axis, the cell's own image stands beyond.
  [[nodiscard]] double centred(const Field& temperature, const Triple& cell) const;

  /// Toward the neighbours that are colder, or those that are hotter: one side of a sharp front.
  enum class Side { cold, hot };
  [[nodiscard]] double one_sided(const Field& temperature, const Triple& cell, Side side) const;

  /// How far a sharp front in this cell has moved along its normal, from the solid gained in a
  /// column of three cells across it. That is too little if the front has outrun the column.
  struct Advance {
    double distance;
    bool outran;
  };
  [[nodiscard]] Advance advance(const Field& old_fraction, const Field& fraction,
                                const Triple& cell) const;

  /// Whether a cell's side is a surface through which heat can pass.
  [[nodiscard]] bool is_exposed(const Triple& cell, int wall) const {
    return neighbour(cell, wall).weight == 0;
  }

 private:
  /// What lies beyond a face. Its weight is one over the distance, or zero if nothing is known.
  struct Neighbour {
    Index cell;
    double weight;
  };

  [[nodiscard]] Neighbour neighbour(const Triple& cell, int wall) const;
  [[nodiscard]] bool is_insulated(int wall, const Point& centre) const;
  [[nodiscard]] double width(const Triple& cell, int axis) const;

  const RegionMap& regions_;
  const Grid& grid_;
  const Metric& cells_;
  const Model& model_;
};

}  // namespace ingot
