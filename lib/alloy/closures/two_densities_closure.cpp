#include "alloy/closures/closures.hpp"
#include "alloy/closures/wrapped_closure.hpp"

namespace ingot {
namespace {

class TwoDensitiesClosure : public WrappedClosure {
 public:
  TwoDensitiesClosure(std::shared_ptr<const Closure> inner, double packing)
      : WrappedClosure(std::move(inner)), packing_(packing) {}

  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override {
    inner_->equilibrate(old, next, capacity, run);
    const double looseness = 1 / packing_;
    double* fraction = next.liquid_fraction;
    for (CellIndex n = run.first; n < run.end; ++n) fraction[n] = reweighed(fraction[n], looseness);
  }

  void cool_to(const Cells& cells, CellIndex n, double temperature,
               double unfrozen) const override {
    inner_->cool_to(cells, n, temperature, unfrozen);
    cells.liquid_fraction[n] = reweighed(cells.liquid_fraction[n], 1 / packing_);
  }

  void infer_history(const Cells& cells, CellIndex n, double eutectic_fraction) const override {
    double by_mass = 0;
    inner_->infer_history(weighed(cells, n, by_mass), 0, eutectic_fraction);
  }

  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                          double liquid_fraction) const override {
    return inner_->at_fraction(cells, n, reweighed(liquid_fraction, packing_));
  }

  [[nodiscard]] double solid_concentration(const ConstCells& cells, CellIndex n,
                                           std::size_t solute) const override {
    double by_mass = 0;
    return inner_->solid_concentration(weighed(cells, n, by_mass), 0, solute);
  }

 private:
  /// Cell `n` at index 0, with its liquid fraction in `by_mass`.
  template <class Arrays>
  [[nodiscard]] Arrays weighed(const Arrays& cells, CellIndex n, double& by_mass) const {
    Arrays own = cells.from(n);
    by_mass = reweighed(cells.liquid_fraction[n], packing_);
    own.liquid_fraction = &by_mass;
    return own;
  }

  double packing_;
};

}  // namespace

std::shared_ptr<const Closure> with_two_densities(std::shared_ptr<const Closure> by_mass,
                                                  double packing) {
  return std::make_shared<TwoDensitiesClosure>(std::move(by_mass), packing);
}

}  // namespace ingot
