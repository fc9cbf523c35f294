#pragma once

#include "alloy/closure.hpp"

namespace ingot {

/// Passes every call on, for a closure that changes only a few.
class WrappedClosure : public Closure {
 public:
  explicit WrappedClosure(std::shared_ptr<const Closure> inner)
      : Closure(inner->landmarks()), inner_(std::move(inner)) {}

  [[nodiscard]] std::vector<Memory> memories() const override { return inner_->memories(); }
  void solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                       CellRun run) const override {
    inner_->solute_capacity(cells, solute, capacity, run);
  }
  void liquidus(const ConstCells& cells, double* temperature, CellRun run) const override {
    inner_->liquidus(cells, temperature, run);
  }
  void infer_history(const Cells& cells, CellIndex n, double eutectic_fraction) const override {
    inner_->infer_history(cells, n, eutectic_fraction);
  }
  [[nodiscard]] double eutectic_fraction(const ConstCells& cells, CellIndex n) const override {
    return inner_->eutectic_fraction(cells, n);
  }
  [[nodiscard]] double end_of_freezing(const ConstCells& cells, CellIndex n) const override {
    return inner_->end_of_freezing(cells, n);
  }
  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                          double liquid_fraction) const override {
    return inner_->at_fraction(cells, n, liquid_fraction);
  }
  [[nodiscard]] double solid_concentration(const ConstCells& cells, CellIndex n,
                                           std::size_t solute) const override {
    return inner_->solid_concentration(cells, n, solute);
  }

 protected:
  std::shared_ptr<const Closure> inner_;
};

}  // namespace ingot
