#pragma once

#include "scheme/state.hpp"

namespace ingot {

/// What the flow carries where grains are loose: the mean of the liquid and of them. In a cell
/// without any, these are the liquid's own values.
class Slurry {
 public:
  Slurry(const Layout& melt, const Material& material);

  /// Finds porosity().
  void follow(const Layout& melt, const State& lagged);
  /// The share of each cell that is not fixed solid.
  [[nodiscard]] const Field& porosity() const { return porosity_; }

  /// Collective. Finds the two values of one solute, with their ghosts.
  void find(const Grid& melt, const States& states, std::size_t solute);

  [[nodiscard]] const Field& old_value() const { return values_[0]; }
  [[nodiscard]] const Field& lagged_value() const { return values_[1]; }

  /// Turns dC/dC_l into the same for the slurry.
  static void widen(Rows rows, const Field& looseness, Field& capacity);

 private:
  const Material& material_;
  Field porosity_;
  std::array<Field, 2> values_;
};

}  // namespace ingot
