#include <cmath>
#include <limits>

#include "alloy/closures/closures.hpp"
#include "alloy/closures/wrapped_closure.hpp"
#include "alloy/tabulated_heat.hpp"

namespace ingot {
namespace {

/// Cells are solved for this many at a time.
constexpr CellIndex batch = 32;

/// Of the enthalpy, or of the latent heat if that is more.
constexpr double enthalpy_accuracy = 1e-13;

/// Three or four are usual; this many halvings would reach rounding.
constexpr int most_newton_steps = 60;

/// Newton's method for a rising function, which bisects where a step would leave the bracket.
struct Search {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  double capacity = 0;  ///< once it has ended

  double next(double trial, double excess, double slope) {
    (excess > 0 ? high : low) = trial;
    const double newton = trial - excess / slope;
    const double middle = (low + high) / 2;
    const bool near = std::abs(newton - trial) < 0.75 * (high - low);
    return near || !std::isfinite(middle) ? newton : middle;
  }
};

class TabulatedHeatClosure : public WrappedClosure {
 public:
  TabulatedHeatClosure(std::shared_ptr<const Closure> inner, const Alloy& alloy)
      : WrappedClosure(std::move(inner)),
        linear_(alloy),
        heat_(alloy),
        frozen_(heat_.enthalpy(landmarks().solidus, 0)),
        remembered_(inner_->memories().size()) {}

  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override {
    for (CellIndex first = run.first; first < run.end; first += batch) {
      solve(old.from(first), next.from(first), capacity + first, std::min(batch, run.end - first));
    }
  }

  void cool_to(const Cells& cells, CellIndex n, double temperature,
               double unfrozen) const override {
    inner_->cool_to(cells, n, temperature, unfrozen);
    cells.enthalpy[n] = heat_.enthalpy(cells.temperature[n], cells.liquid_fraction[n]);
  }

 private:
  /// Exact for a cell of one phase.
  [[nodiscard]] double guess(double enthalpy) const {
    if (enthalpy >= heat_.latent)
      return linear_.enthalpy(heat_.liquid.at_enthalpy(enthalpy - heat_.latent)[0], 1);
    if (enthalpy <= frozen_) return linear_.enthalpy(heat_.solid.at_enthalpy(enthalpy)[0], 0);
    const double share = (enthalpy - frozen_) / (heat_.latent - frozen_);
    return std::lerp(linear_.enthalpy(landmarks().solidus, 0), heat_.latent, share);
  }

  /// The true dH/dT, from that with constant specific heats. Both have the same dg/dT.
  [[nodiscard]] double true_capacity(double temperature, double fraction, double capacity) const {
    const double sensible = heat_.sensible_capacity(temperature, fraction);
    if (fraction <= 0 || fraction >= 1) return sensible;
    const double latent = linear_.enthalpy(temperature, 1) - linear_.enthalpy(temperature, 0);
    const double melting = std::max(capacity - linear_.sensible_capacity(fraction), 0.0) / latent;
    return sensible + std::max(heat_.latent_at(temperature) * melting, 0.0);
  }

  void solve(ConstCells old, Cells next, double* capacity, CellIndex count) const {
    std::array<std::array<double, batch>, most_history> past;  // `next` may be the same cells
    for (std::size_t n = 0; n < remembered_; ++n) {
      std::copy_n(old.history[n], count, past[n].begin());
      old.history[n] = past[n].data();
    }
    const double* enthalpy = next.enthalpy;
    std::array<double, batch> trial{};
    std::array<Search, batch> searches{};
    for (CellIndex n = 0; n < count; ++n) trial[n] = guess(enthalpy[n]);
    next.enthalpy = trial.data();
    for (CellIndex left = count, step = 1; left > 0; ++step) {
      inner_->equilibrate(old, next, capacity, {0, count});
      for (CellIndex n = 0; n < count; ++n) {
        if (searches[n].capacity != 0) continue;
        const double temperature = next.temperature[n];
        const double fraction = next.liquid_fraction[n];
        const double excess = heat_.enthalpy(temperature, fraction) - enthalpy[n];
        const double found = true_capacity(temperature, fraction, capacity[n]);
        const double scale = std::abs(enthalpy[n]) + std::abs(temperature) + heat_.latent;
        if (std::abs(excess) > enthalpy_accuracy * scale && step < most_newton_steps) {
          trial[n] = searches[n].next(trial[n], excess, found / capacity[n]);
        } else {
          searches[n].capacity = found;
          --left;
        }
      }
    }
    for (CellIndex n = 0; n < count; ++n) capacity[n] = searches[n].capacity;
  }

  HeatContent linear_;
  TabulatedHeat heat_;
  double frozen_;  ///< the enthalpy at the nominal end of freezing
  std::size_t remembered_;
};

}  // namespace

std::shared_ptr<const Closure> with_tabulated_heat(std::shared_ptr<const Closure> linear,
                                                   const Alloy& alloy) {
  return std::make_shared<TabulatedHeatClosure>(std::move(linear), alloy);
}

}  // namespace ingot
