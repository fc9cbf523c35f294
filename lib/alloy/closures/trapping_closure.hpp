#pragma once

#include "alloy/closures/lever_closure.hpp"

namespace ingot {

/// The same binary under Scheil's rule or back diffusion. Its history is a SolidHistory.
class TrappingClosure : public LeverClosure {
 public:
  using LeverClosure::LeverClosure;

  [[nodiscard]] std::vector<Memory> memories() const override;
  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override;
  void solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                       CellRun run) const override;
  void cool_to(const Cells& cells, CellIndex n, double temperature, double unfrozen) const override;
  void infer_history(const Cells& cells, CellIndex n, double eutectic_fraction) const override;
  [[nodiscard]] double eutectic_fraction(const ConstCells& cells, CellIndex n) const override;
};

}  // namespace ingot
