// Scheil freezing and back diffusion. With b the solid mixing, the primary solid holds
// b k (1 - g) C_l of solute in step with the liquid, and Q that is trapped:
//   freezing    dQ = (1 - b) k C_l d(1 - g)
//   remelting   Q shrinks in proportion to the solid, which so melts at its mean composition.
// Q only says how a cell's C is shared between its phases, so neither can upset conservation.
#pragma once

#include "alloy/enrichment.hpp"
#include "alloy/equilibrium.hpp"

namespace ingot {

struct SolidHistory {
  double trapped = 0;        ///< Q, wt% of the cell
  double primary_limit = 1;  ///< one minus the fraction of primary (not eutectic) solid
};

struct PhasesWithHistory {
  Phases phases;
  SolidHistory history;
};

class Microsegregation {
 public:
  explicit Microsegregation(const Alloy& alloy);

  /// The state at this enthalpy and concentration, one step on from `before`.
  [[nodiscard]] PhasesWithHistory advance(double enthalpy, double concentration,
                                          SolidHistory before) const;

  /// The state after cooling without flow from the liquidus to `temperature`. Where freezing is
  /// isothermal at that temperature, `unfrozen` is the share of that plateau still ahead.
  [[nodiscard]] PhasesWithHistory cooled_to(double temperature, double concentration,
                                            double unfrozen) const;

  /// The history that leaves this liquid beside primary solid that takes up all but `primary_limit`
  /// of the cell. An unknown limit (NaN) is taken from freezing without flow.
  [[nodiscard]] SolidHistory history_of(double concentration, double liquid_concentration,
                                        double primary_limit) const;

 private:
  [[nodiscard]] double storage(double liquid_fraction) const {
    return mixed_ + (1 - mixed_) * liquid_fraction;
  }
  [[nodiscard]] PhasesWithHistory freeze(double enthalpy, double concentration, double limit,
                                         double liquid) const;

  Alloy alloy_;
  PhaseDiagram diagram_;
  double mixed_;  ///< b k
  Enrichment enrichment_;
};

}  // namespace ingot
