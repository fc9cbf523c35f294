#pragma once

#include "scheme/heat/outlets.hpp"
#include "scheme/workspace.hpp"

namespace ingot {

/// The heat of a freezing cell comes from its front, and not from its centre. A front that crosses
/// the cell is on average half the cell's true width from the cold side. Two that meet within it
/// each cross only their part of it. This corrects the conductances for both, so that a freezing
/// time does not depend on where in its cell the middle of a wall lies.
class FrontDepths {
 public:
  /// All must outlive this.
  FrontDepths(Workspace& work, const Model& model, const Conduction& conduction, WallHeat& walls,
              Stencil& couplings);

  /// Whether a case has surfaces that can lie anywhere in the grid, and metal that stays in place.
  static bool matter_to(const Model& model);

  /// Ends the corrections of the last step. Returns whether the couplings still hold any.
  bool forget();
  /// Collective. Finds those of a step from the uncorrected terms, and makes them.
  void correct(const Step& step, const States& states);
  /// Makes them again in couplings that have been found anew.
  void correct_couplings();

  [[nodiscard]] const Outlets& outlets() const { return outlets_; }

 private:
  struct Correction {
    int way;
    Index cell;
    double factor;
  };

  /// By which the conductances of the two sides are to be multiplied.
  [[nodiscard]] std::array<double, 2> factors_of(const std::array<Outlet, 2>& sides,
                                                 const State& state, Index n, double coldest) const;
  void add_those_of_ghosts();

  Workspace& work_;
  const Conduction& conduction_;
  WallHeat& walls_;
  Stencil& couplings_;
  Outlets outlets_;
  std::vector<Correction> corrections_;
};

}  // namespace ingot
