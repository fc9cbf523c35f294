#pragma once

#include "scheme/state.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// What steps 5 to 8 hand to each other, for as long as they last.
struct HeatPass {
  explicit HeatPass(Workspace& work)
      : capacity(work.fields.borrow("heat capacity")),
        solved(work.fields.borrow("solved temperature")),
        last_enthalpy(work.fields.borrow("enthalpy of the last pass")) {}

  int number = 1;
  Loan<Field> capacity;       ///< dH/dT where the energy equation is linearised
  Loan<Field> solved;         ///< the T* of step 6
  Loan<Field> last_enthalpy;  ///< where it is linearised, from the second pass on
};

/// Steps 5, 7 and 8: the pointwise work, through the closure.
class PhaseChange {
 public:
  PhaseChange(Workspace& work, const Model& model);

  /// Step 5: what the new concentration in `next` does to each cell at its old enthalpy. It leaves
  /// the temperature (in `next`) and the capacity about which step 6 is linearised.
  void follow_liquidus(const State& old, HeatPass& pass, State& next);

  /// Steps 7 and 8: from `enthalpy` and the concentration of `next`, writes its liquid fraction,
  /// temperature, liquid concentration and history, and dH/dT. Only T gets current ghosts.
  void equilibrate(const State& old, const Field& enthalpy, HeatPass& pass, State& next);

 private:
  Workspace& work_;
  HeatContent heat_;
  const Closure& closure_;
  Variant::Capacity capacity_;
};

}  // namespace ingot
