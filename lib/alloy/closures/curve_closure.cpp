#include "alloy/closures/closures.hpp"

namespace ingot {
namespace {

class CurveClosure : public Closure {
 public:
  explicit CurveClosure(const Alloy& alloy)
      : Closure(
            {alloy.liquidus(), alloy.path.back().temperature, alloy.path.back().temperature, 0, 0}),
        heat_(alloy),
        points_(alloy.path) {
    for (const PathPoint& point : points_)
      enthalpies_.push_back(heat_.enthalpy(point.temperature, point.liquid_fraction));
  }

  void equilibrate(const ConstCells& /*old*/, const Cells& next, double* capacity,
                   CellRun run) const override {
    for (CellIndex n = run.first; n < run.end; ++n) {
      const double enthalpy = next.enthalpy[n];
      double fraction = enthalpy > enthalpies_.back() ? 1 : 0;
      double steepness = 0;
      if (enthalpy > enthalpies_.back() && enthalpy < enthalpies_.front()) {
        const auto row =
            std::ranges::lower_bound(enthalpies_, enthalpy, std::greater()) - enthalpies_.begin();
        const PathPoint& hot = points_[row - 1];
        const PathPoint& cold = points_[row];
        fraction = heat_.fraction_between(enthalpy, cold, hot);
        steepness = (hot.temperature - cold.temperature) /
                    (hot.liquid_fraction - cold.liquid_fraction + vanishing);
      }
      next.liquid_fraction[n] = fraction;
      next.temperature[n] = heat_.temperature(enthalpy, fraction);
      next.liquid_concentration[0][n] = 0;
      capacity[n] = heat_.capacity(next.temperature[n], fraction, steepness);
    }
  }

  void solute_capacity(const ConstCells& /*cells*/, std::size_t /*solute*/, double* capacity,
                       CellRun run) const override {
    std::fill(capacity + run.first, capacity + run.end, 1.0);
  }

  void liquidus(const ConstCells& /*cells*/, double* temperature, CellRun run) const override {
    std::fill(temperature + run.first, temperature + run.end, landmarks().liquidus);
  }

  void cool_to(const Cells& cells, CellIndex n, double temperature,
               double unfrozen) const override {
    const auto hot =
        std::ranges::lower_bound(points_, temperature, std::greater(), &PathPoint::temperature);
    const auto cold =
        std::ranges::upper_bound(points_, temperature, std::greater(), &PathPoint::temperature);
    double fraction = hot == points_.begin() ? 1 : 0;
    if (hot != cold) {
      fraction = std::lerp(cold[-1].liquid_fraction, hot->liquid_fraction, unfrozen);
    } else if (hot != points_.begin() && hot != points_.end()) {
      fraction =
          std::lerp(cold->liquid_fraction, hot[-1].liquid_fraction,
                    (temperature - cold->temperature) / (hot[-1].temperature - cold->temperature));
    }
    cells.enthalpy[n] = heat_.enthalpy(temperature, fraction);
    cells.temperature[n] = temperature;
    cells.liquid_fraction[n] = fraction;
    cells.liquid_concentration[0][n] = 0;
  }

  [[nodiscard]] double eutectic_fraction(const ConstCells& /*cells*/,
                                         CellIndex /*n*/) const override {
    return std::ranges::find(points_, landmarks().solidus, &PathPoint::temperature)
        ->liquid_fraction;
  }

  [[nodiscard]] double end_of_freezing(const ConstCells& /*cells*/,
                                       CellIndex /*n*/) const override {
    return landmarks().solidus;
  }

  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& /*cells*/, CellIndex /*n*/,
                                          double liquid_fraction) const override {
    const auto cold =
        std::ranges::upper_bound(points_.begin() + 1, points_.end() - 1, liquid_fraction,
                                 std::greater(), &PathPoint::liquid_fraction);
    const double share = (liquid_fraction - cold->liquid_fraction) /
                         (cold[-1].liquid_fraction - cold->liquid_fraction);
    return {std::lerp(cold->temperature, cold[-1].temperature, share), {}};
  }

  [[nodiscard]] double solid_concentration(const ConstCells& /*cells*/, CellIndex /*n*/,
                                           std::size_t /*solute*/) const override {
    return 0;
  }

 private:
  HeatContent heat_;
  std::vector<PathPoint> points_;
  std::vector<double> enthalpies_;
};

}  // namespace

std::shared_ptr<const Closure> make_curve_closure(const Alloy& alloy) {
  return std::make_shared<CurveClosure>(alloy);
}

}  // namespace ingot
