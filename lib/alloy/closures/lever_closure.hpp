#pragma once

#include "alloy/closure.hpp"
#include "alloy/microsegregation.hpp"

namespace ingot {

/// A binary with a linear diagram, under the lever rule: the paper's pointwise quadratic.
class LeverClosure : public Closure {
 public:
  explicit LeverClosure(const Alloy& alloy);

  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override;
  void solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                       CellRun run) const override;
  void liquidus(const ConstCells& cells, double* temperature, CellRun run) const override;
  void cool_to(const Cells& cells, CellIndex n, double temperature, double unfrozen) const override;
  [[nodiscard]] double eutectic_fraction(const ConstCells& cells, CellIndex n) const override;
  [[nodiscard]] double end_of_freezing(const ConstCells& cells, CellIndex n) const override;
  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                          double liquid_fraction) const override;
  [[nodiscard]] double solid_concentration(const ConstCells& cells, CellIndex n,
                                           std::size_t solute) const override;

 protected:
  static void store(const Phases& phases, const Cells& cells, CellIndex n) {
    cells.temperature[n] = phases.temperature;
    cells.liquid_fraction[n] = phases.liquid_fraction;
    cells.liquid_concentration[0][n] = phases.liquid_concentration;
  }

  Alloy alloy_;
  PhaseDiagram diagram_;
  Microsegregation law_;
};

}  // namespace ingot
