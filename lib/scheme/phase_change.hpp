#pragma once

#include "scheme/state.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// What steps 5 to 8 hand to each other, for as long as they last.
struct HeatPass {
  explicit HeatPass(Workspace& work)
      : predicted_enthalpy(work.fields.borrow("predicted enthalpy")),
        capacity(work.fields.borrow("heat capacity")),
        solved(work.fields.borrow("solved temperature")) {}

  int number = 1;
  Loan<Field> predicted_enthalpy;
  Loan<Field> capacity;  ///< dH/dT where the energy equation is linearised
  Loan<Field> solved;    ///< the T* of step 6
};

/// Finds the phases of `next` from its enthalpy and concentration, ghosts included, and dH/dT.
void find_phases(const Grid& grid, const Closure& closure, const States& states, Field& capacity);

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

 private:
  Workspace& work_;
  HeatContent heat_;
  const Closure& closure_;
  Variant::Capacity capacity_;
};

}  // namespace ingot
