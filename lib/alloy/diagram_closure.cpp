// A cell's place is a real number that counts the tie lines from the hottest. Temperature and both
// compositions are linear in it, also across a peritectic, where the temperature stands still. The
// solid traps solute as in Microsegregation.
#include "alloy/closures.hpp"
#include "alloy/remembering_closure.hpp"
#include "alloy/roots.hpp"

namespace ingot {
namespace {

/// Of the liquid fraction.
constexpr double diagram_accuracy = 1e-13;

/// In tie lines: the first stride of a search, and the span over which dT/dg is taken.
constexpr double diagram_stride = 0.01;
constexpr double slope_reach = 1e-7;

/// Cooling a cell whose solid traps solute takes this many steps.
constexpr int cooling_steps = 500;

class DiagramClosure : public RememberingClosure {
 public:
  explicit DiagramClosure(const Alloy& alloy)
      : RememberingClosure(alloy, alloy.traps_solute(), true),
        ties_(alloy.diagram),
        last_(static_cast<double>(ties_.size() - 1)),
        mixing_(traps_ ? alloy.solid_mixing : 1),
        side_(ties_.back().liquid > ties_.front().liquid ? 1 : -1),
        least_limit_(!traps_                ? 0
                     : alloy.given_eutectic ? least_remembered_limit
                                            : last_liquid) {
    find_landmarks(alloy);
  }

  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override {
    for (CellIndex n = run.first; n < run.end; ++n) {
      const double enthalpy = next.enthalpy[n];
      const Cell cell = cell_of(old, next.concentration[0][n], n);
      advance(cell, next, n, [&](double temperature, double fraction) {
        return heat_.fraction(enthalpy, temperature) - fraction;
      });
      const double place = places(next)[n];
      const double limit = next.history[0][n];
      const double on_line = heat_.fraction(enthalpy, at(place).temperature);
      const double fraction = on_line > 1 - liquidus_margin / 100 ? 1 : std::max(on_line, 0.0);
      next.liquid_fraction[n] = fraction;
      next.temperature[n] = heat_.temperature(enthalpy, fraction);
      const bool primary = fraction > 0 && fraction < 1 && fraction > limit - liquidus_margin;
      capacity[n] =
          heat_.capacity(next.temperature[n], fraction, primary ? steepness(cell, place) : 0);
    }
  }

  void liquidus(const ConstCells& cells, double* temperature, CellRun run) const override {
    for (CellIndex n = run.first; n < run.end; ++n)
      temperature[n] = at(place_of(cells.concentration[0][n])).temperature;
  }

  void cool_to(const Cells& cells, CellIndex n, double temperature,
               double unfrozen) const override {
    const double mixture = cells.concentration[0][n];
    const double liquidus = at(places(cells)[n] = place_of(mixture)).temperature;
    const double floor = std::max(temperature, ties_.back().temperature);
    cells.history[0][n] = 1;
    if (traps_) trapped(cells, 0)[n] = 0;
    for (int left = traps_ && floor < liquidus ? cooling_steps : 1; left > 0; --left) {
      const double share = std::pow(1 - (left - 1.0) / cooling_steps, 2);
      const double goal = std::lerp(liquidus, floor, share);
      advance(cell_of(cells.as_const(), mixture, n), cells, n,
              [goal](double reached, double /*fraction*/) { return goal - reached; });
    }
    settle_at(cells, n, temperature, at(places(cells)[n]).temperature, unfrozen);
  }

  [[nodiscard]] double end_of_freezing(const ConstCells& cells, CellIndex n) const override {
    return at(places(cells)[n]).temperature;
  }

  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                          double liquid_fraction) const override {
    const TieLine tie = at(root_near(
        [&](double place) {
          const TieLine here = at(place);
          return side_ *
                 (std::lerp(here.solid, here.liquid, liquid_fraction) - cells.concentration[0][n]);
        },
        0, 1, {0, last_}, diagram_accuracy));
    return {tie.temperature, {tie.liquid}};
  }

 private:
  /// As a step finds it.
  struct Cell {
    double mixture, limit, place;
    double mean;  ///< of the trapped solute, over the primary solid
  };

  [[nodiscard]] Cell cell_of(const ConstCells& old, double mixture, CellIndex n) const {
    Cell cell = {mixture, std::clamp(old.history[0][n], least_limit_, 1.0), places(old)[n], 0};
    if (!traps_ || cell.limit == 1) return cell;
    const double stored = std::min(trapped(old, 0)[n], mixture) / (1 - cell.limit);
    const double most = mixture - mixing_ * at(place_of(mixture)).solid;
    cell.mean = side_ * std::min(side_ * stored, side_ * most);
    return cell;
  }

  [[nodiscard]] TieLine at(double place) const {
    const std::size_t row = std::min(static_cast<std::size_t>(place), ties_.size() - 2);
    const double share = place - static_cast<double>(row);
    const auto blend = [&](double TieLine::*member) {
      return ties_[row].*member + share * (ties_[row + 1].*member - ties_[row].*member);
    };
    return {blend(&TieLine::temperature), blend(&TieLine::liquid), blend(&TieLine::solid)};
  }

  /// The first at which the liquid has this concentration.
  [[nodiscard]] double place_of(double liquid) const {
    const auto next = std::ranges::partition_point(
        ties_, [&](const TieLine& tie) { return side_ * (tie.liquid - liquid) < 0; });
    if (next == ties_.begin()) return 0;
    if (next == ties_.end()) return last_;
    return static_cast<double>(next - ties_.begin()) -
           (next->liquid - liquid) / (next->liquid - next[-1].liquid);
  }

  /// Where the solid that has grown or melted since the old limit balances the solute. It passes
  /// below zero, but not far.
  [[nodiscard]] double fraction_at(const Cell& cell, const TieLine& tie) const {
    const double older = mixing_ * tie.solid + cell.mean;
    const double surplus = side_ * (std::lerp(older, tie.liquid, cell.limit) - cell.mixture);
    const double gap = side_ * (tie.liquid - (surplus > 0 ? tie.solid : older));
    return std::clamp(cell.limit - surplus / std::max(gap, vanishing), -1.0, 1.0);
  }

  [[nodiscard]] double steepness(const Cell& cell, double place) const {
    const TieLine hot = at(std::max(place - slope_reach, 0.0));
    const TieLine cold = at(std::min(place + slope_reach, last_));
    return (hot.temperature - cold.temperature) /
           std::max(fraction_at(cell, hot) - fraction_at(cell, cold), vanishing);
  }

  /// Moves a cell to where `surplus(T, g)` reaches zero, or its primary solid ends. Writes its
  /// liquid and its history.
  template <class Surplus>
  void advance(const Cell& cell, const Cells& next, CellIndex n, Surplus surplus) const {
    const double first = place_of(cell.mixture);
    const auto overshoot = [&](double place) {
      const TieLine tie = at(place);
      const double fraction = place > first ? fraction_at(cell, tie) : 1;
      return std::max(surplus(tie.temperature, fraction), least_limit_ - fraction);
    };
    const double place =
        root_near(overshoot, cell.place, diagram_stride, {first, last_}, diagram_accuracy);
    const TieLine tie = at(place);
    const double found = place > first ? fraction_at(cell, tie) : 1;
    const double limit = found > liquidus_margin ? found : 0;
    const bool pure = side_ * (cell.mixture - ties_.front().liquid) <= 0;
    next.liquid_concentration[0][n] = place > first && !pure ? tie.liquid : cell.mixture;
    next.history[0][n] = limit;
    places(next)[n] = place;
    if (traps_) {
      trapped(next, 0)[n] =
          cell.mixture - std::lerp(mixing_ * tie.solid, next.liquid_concentration[0][n], limit);
    }
  }

  [[nodiscard]] double growing_solid(const ConstCells& cells, CellIndex n,
                                     std::size_t /*solute*/) const override {
    return at(places(cells)[n]).solid;
  }

  void infer_place(const Cells& cells, CellIndex n) const override {
    places(cells)[n] = place_of(cells.liquid_concentration[0][n]);
  }

  std::vector<TieLine> ties_;
  double last_;
  double mixing_;
  double side_;  ///< 1 if the liquid grows richer as it cools, else -1
  double least_limit_;
};

}  // namespace

std::shared_ptr<const Closure> make_diagram_closure(const Alloy& alloy) {
  return std::make_shared<DiagramClosure>(alloy);
}

}  // namespace ingot
