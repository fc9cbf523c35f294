#pragma once

#include "scheme/mass/carried_history.hpp"
#include "scheme/mass/voids.hpp"
#include "scheme/step.hpp"

namespace ingot {

/// The mass of each cell, where solid and liquid differ in density or the solid is pulled. The flow
/// brings each cell what it is predicted to lack at the end of the step.
class Feeding {
 public:
  /// Those of one step.
  struct Masses {
    const Field& earlier;  ///< a step before the old state, at second order
    const Field& start;    ///< from which the Step's formula is implicit Euler
    const Field& lagged;
    const Field& next;
  };

  /// This rank's part of what crosses the walls in a second, inward.
  struct Inflow {
    double net, melt;  ///< with and without what is pulled out
  };

  Feeding(const RegionMap& regions, const Model& model);

  /// Begins a step: predicts the masses, and the history that goes with them. Returns whether
  /// plan() will need the predicted phases.
  bool predict(const Layout& melt, const Step& step, const State& old, State& next);
  /// Before step 1. Finds demand() and the flow through each opening.
  void plan(const Step& step, const State& old, State& next);
  /// What the flow must bring to each cell through its inner faces, in the units of a flux.
  [[nodiscard]] const Field& demand() const { return demand_; }
  /// The root mean square speed in the casting, if all of that ran along one row of cells.
  [[nodiscard]] double speed() const { return speed_; }

  /// After step 3. Finds the new masses from the fluxes as they came out, so that none is lost. It
  /// throws StepFailure if a cell would be emptied.
  Inflow move_mass(const Step& step, const FaceField& flux, const State& old, State& next);
  /// The old state, with the history that the pull and the feeding have brought to each cell.
  [[nodiscard]] ConstCells with_carried_history(const State& old) const {
    return history_.laid_over(old);
  }

  [[nodiscard]] Masses masses() const { return {earlier_, start_, lagged_, *next_}; }
  [[nodiscard]] const Pull& pull() const { return pull_; }
  /// 1 in the cells under a closed top or an overhang, where melt must replace what a pull takes,
  /// and otherwise 0, with ghosts. It is empty without a pull.
  [[nodiscard]] const Field& under_ceiling() const { return under_ceiling_; }
  [[nodiscard]] Voids& voids() { return voids_; }
  [[nodiscard]] const Voids& voids() const { return voids_; }

 private:
  [[nodiscard]] double shrinkage(const State& old, const State& expected, Index n) const;
  [[nodiscard]] double arrears(const State& old, const State& expected, Index n) const;
  [[nodiscard]] double share_of_arrears(const Step& step, const State& old,
                                        const State& expected) const;
  void plan_masses(const Step& step, const State& old, const State& expected);
  void balance_pockets();
  void measure_speed();

  const RegionMap& regions_;
  const Metric& cells_;
  const Material& material_;
  Pull pull_;
  Voids voids_;
  double speed_ = 0;
  Field earlier_, start_, lagged_, planned_mass_, demand_, under_ceiling_;
  CarriedHistory history_;
  const Field* next_ = nullptr;
};

}  // namespace ingot
