#pragma once

#include "scheme/mass/carried_history.hpp"
#include "scheme/mass/voids.hpp"
#include "scheme/step.hpp"

namespace ingot {

/// The mass of each cell, where solid and liquid differ in density or the solid is pulled. What a
/// cell lacks after one step, the flow must bring in the next.
class Feeding {
 public:
  Feeding(const RegionMap& regions, const Metric& cells, const Model& model);

  /// Before step 1. Finds demand() and the flow through each opening.
  void plan(const Step& step, const State& old, State& next);
  /// What the flow must bring to each cell through its inner faces, in the units of a flux.
  [[nodiscard]] const Field& demand() const { return demand_; }
  /// The root mean square speed in the casting, if all of that ran along one row of cells.
  [[nodiscard]] double speed() const { return speed_; }

  /// After step 3. Finds the new masses from the fluxes as they came out, so that none is lost, and
  /// history(). Returns this rank's inflow through the walls, and throws StepFailure if a cell
  /// would be emptied.
  double move_mass(const Step& step, const FaceField& flux, const State& old, State& next);
  /// The old state, with the history that the pull and the feeding have brought to each cell.
  [[nodiscard]] ConstCells with_carried_history(const State& old) const {
    return history_.laid_over(old);
  }

  [[nodiscard]] const Field& old_mass() const { return *old_mass_; }
  [[nodiscard]] const Field& new_mass() const { return *new_mass_; }
  [[nodiscard]] const Pull& pull() const { return pull_; }
  [[nodiscard]] Voids& voids() { return voids_; }
  [[nodiscard]] const Voids& voids() const { return voids_; }

 private:
  void plan_masses(const Step& step, const State& old);
  void balance_pockets();
  void measure_speed();

  const RegionMap& regions_;
  const Metric& cells_;
  Pull pull_;
  Voids voids_;
  double fastest_filling_;
  double speed_ = 0;
  Field planned_mass_, demand_;
  CarriedHistory history_;
  const Field* old_mass_ = nullptr;
  const Field* new_mass_ = nullptr;
};

}  // namespace ingot
