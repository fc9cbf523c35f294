#pragma once

#include "assembly/wall_terms.hpp"
#include "scheme/heat/moulds.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// What steps 5 to 8 hand to each other, for as long as they last.
struct HeatPass {
  explicit HeatPass(Workspace& work)
      : predicted_enthalpy(work.fields.borrow("predicted enthalpy")),
        capacity(work.fields.borrow("heat capacity")),
        solved(work.fields.borrow("solved temperature")) {}

  int number = 1;
  double least_mismatch = std::numeric_limits<double>::infinity();  ///< so far, in the metal
  int stalls = 0;  ///< late passes that have not lowered it
  Loan<Field> predicted_enthalpy;
  Loan<Field> capacity;                      ///< dH/dT where the energy equation is linearised
  Loan<Field> solved;                        ///< the T* of step 6
  std::optional<Loan<Field>> last_enthalpy;  ///< of the last linearisation
};

/// Steps 5, 7 and 8: the pointwise work, through the closure.
class PhaseChange {
 public:
  PhaseChange(Workspace& work, const Model& model);

  /// Step 5: what the new concentration does to each cell at its lagged enthalpy. It leaves in
  /// `next` and `pass` the enthalpy, temperature and capacity about which step 6 is linearised.
  void follow_liquidus(const States& states, HeatPass& pass);

  /// Steps 7 and 8: from the enthalpy and concentration of `next`, writes its liquid fraction,
  /// temperature, liquid concentration and history, and dH/dT.
  void equilibrate(const States& states, HeatPass& pass);

  /// The same outside a pass. It includes the moulds, and the ghosts.
  void find_phases(const States& states, Field& capacity) const;

  /// Between two passes. Heat cannot cross a plateau, so only a cell beside a wall or a colder cell
  /// can lose heat on it. Any other that has done so gets back its last enthalpy: the passes would
  /// otherwise peel such cells off one layer at a time.
  void prune_plateau(const States& states, std::span<const WallFace> walls, HeatPass& pass) const;

  [[nodiscard]] const Moulds& moulds() const { return moulds_; }

 private:
  void exchange_phases(State& next) const;

  Workspace& work_;
  const Material& material_;
  Moulds moulds_;
  const Closure& closure_;
  Variant::Capacity capacity_;
};

}  // namespace ingot
