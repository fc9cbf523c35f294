#pragma once

#include <optional>

#include "grid/region_map.hpp"

namespace ingot {

/// A blur of a field within the metal, nearly Gaussian: two box filters along each axis, each built
/// from explicit steps of diffusion (the recurrence of Hafner, Ochs and Weickert's "fast
/// semi-iterative" scheme). Its cost grows only with the first power of the reach in cells, and its
/// result does not depend on how ranks divide the box. Walls and moulds act as mirrors.
class Smoothing {
 public:
  /// The standard deviation of the blur: a length, plus a number of the local cells.
  struct Reach {
    double length = 0;
    double cells = 0;
  };

  /// `grid` may be cropped to the metal. Collective.
  Smoothing(const Grid& grid, const RegionMap& regions, Reach reach);

  /// Collective. The ghosts of `field` must be current, and are so afterwards.
  void apply(Field& field, Field& scratch) const;

 private:
  /// One step of diffusion along an axis, and how many make a box.
  struct Diffusion {
    Separable from_below, from_above;
    int steps = 0;
  };

  [[nodiscard]] Diffusion plan(const Metric& cells, int axis, Reach reach) const;
  void advance(int axis, int step, const Field& present, Field& earlier) const;

  const Grid& grid_;
  Rows metal_;
  BasicField<float> is_metal_;
  std::array<Diffusion, 3> axes_;
};

}  // namespace ingot
