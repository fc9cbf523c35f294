#pragma once

#include "alloy/closure.hpp"

namespace ingot {

/// What the closures share that go beyond a linear binary. As in Microsegregation, each cell
/// remembers its primary limit (one minus its primary solid) and, unless all follow the lever rule,
/// how much of each solute that solid has trapped. What is left at the limit freezes reversibly.
class RememberingClosure : public Closure {
 public:
  [[nodiscard]] std::vector<Memory> memories() const override;
  void solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                       CellRun run) const override;
  void infer_history(const Cells& cells, CellIndex n, double eutectic_fraction) const override;
  [[nodiscard]] double eutectic_fraction(const ConstCells& cells, CellIndex n) const override {
    return cells.history[0][n];
  }
  [[nodiscard]] double solid_concentration(const ConstCells& cells, CellIndex n,
                                           std::size_t solute) const override;

 protected:
  /// Scheil's last liquid grows richer without end. Without a eutectic, this much of it freezes at
  /// one temperature.
  static constexpr double last_liquid = 0.01;
  /// With less than this beside trapped solute, the liquid's composition would be mostly rounding.
  static constexpr double least_remembered_limit = 1e-6;

  /// `follows_table` if a cell also remembers its place among the rows of one.
  RememberingClosure(const Alloy& alloy, bool traps, bool follows_table);

  template <class Value>
  [[nodiscard]] Value* places(const CellArrays<Value>& cells) const {
    return cells.history[1];
  }
  /// Null if nothing is trapped.
  template <class Value>
  [[nodiscard]] Value* trapped(const CellArrays<Value>& cells, std::size_t solute) const {
    return traps_ ? cells.history[(follows_table_ ? 2 : 1) + solute] : nullptr;
  }

  /// Ends cool_to() for a cell that has its history, and whose primary solid stopped growing at
  /// `reached`.
  void settle_at(const Cells& cells, CellIndex n, double temperature, double reached,
                 double unfrozen) const;
  /// Sets the landmarks by freezing the nominal alloy. The last constructor calls it.
  void find_landmarks(const Alloy& alloy);

  /// The concentration of the solid that now grows in a cell.
  [[nodiscard]] virtual double growing_solid(const ConstCells& cells, CellIndex n,
                                             std::size_t solute) const = 0;
  /// Finds a cell's place from its liquid.
  virtual void infer_place(const Cells& /*cells*/, CellIndex /*n*/) const {}

  HeatContent heat_;
  std::vector<SoluteData> solutes_;
  bool traps_;

 private:
  bool follows_table_;
};

}  // namespace ingot
