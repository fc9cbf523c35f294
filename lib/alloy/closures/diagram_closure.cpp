// A cell's place is a real number that counts the tie lines from the hottest. Temperature and both
// compositions are linear in it, also across a peritectic, where the temperature stands still. The
// solid traps solute as in Microsegregation.
#include "alloy/closures/closures.hpp"
#include "alloy/closures/remembering_closure.hpp"
#include "alloy/roots.hpp"

namespace ingot {
namespace {

/// Of the liquid fraction.
constexpr double diagram_accuracy = 1e-13;
/// Of a cell's concentration, relative to itself.
constexpr double solute_accuracy = 1e-15;

/// In tie lines: the first stride of a search, and the span over which dT/dg is taken.
constexpr double diagram_stride = 0.01;
constexpr double slope_reach = 1e-7;

/// wt%. Liquid and solid meet at a pure metal's melting point, and at a congruent one.
constexpr double least_gap = 1e-12;

/// log(1 + x) / x, and (1 - exp(-x)) / x.
double log_ratio(double x) { return x == 0 ? 1 : std::log1p(x) / x; }
double decay_ratio(double x) { return x == 0 ? 1 : -std::expm1(-x) / x; }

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
    places(cells)[n] = place_of(mixture);
    const double floor = std::max(temperature, ties_.back().temperature);
    cells.history[0][n] = 1;
    if (traps_) trapped(cells, 0)[n] = 0;
    advance(cell_of(cells.as_const(), mixture, n), cells, n,
            [floor](double reached, double /*fraction*/) { return floor - reached; });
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
    double mean;   ///< of the trapped solute, over the primary solid
    double start;  ///< the place at which its old limit holds its new mixture, if its solid traps
    double least;  ///< for the limit. A cell that has lost some of its last liquid keeps its own
  };

  [[nodiscard]] Cell cell_of(const ConstCells& old, double mixture, CellIndex n) const {
    const double least =
        std::min(std::max(old.history[0][n], least_remembered_limit), least_limit_);
    Cell cell = {mixture, std::clamp(old.history[0][n], least, 1.0), places(old)[n], 0, 0, least};
    if (!traps_) return cell;
    cell.start = place_of(mixture);
    if (cell.limit == 1) return cell;
    const double stored = std::min(trapped(old, 0)[n], mixture) / (1 - cell.limit);
    const double most = mixture - mixing_ * at(cell.start).solid;
    cell.mean = side_ * std::min(side_ * stored, side_ * most);
    cell.start = root_near([&](double place) { return surplus_at(cell, at(place)); }, cell.place,
                           diagram_stride, {cell.start, last_}, solute_accuracy * mixture);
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

  /// What the cell would hold at its old limit with this tie line, less what it has.
  [[nodiscard]] double surplus_at(const Cell& cell, const TieLine& tie) const {
    return side_ *
           (std::lerp(mixing_ * tie.solid + cell.mean, tie.liquid, cell.limit) - cell.mixture);
  }

  // (C_l - C_s) dg + g dC_l + b (1 - g) dC_s = 0 is linear in g, and between two tie lines both
  // compositions are linear in the place. So each stretch has a closed form.
  [[nodiscard]] double frozen_to(const Cell& cell, double place) const {
    double fraction = cell.limit;
    for (double from = cell.start; from < place && fraction > -1;) {
      const double to = std::min(std::floor(from) + 1, place);
      const TieLine hot = at(from);
      const TieLine cold = at(to);
      const auto gap = [&](const TieLine& tie) {
        return std::max(side_ * (tie.liquid - tie.solid), least_gap);
      };
      const double per_gap = log_ratio(gap(cold) / gap(hot) - 1) / gap(hot);
      const double in_solid = side_ * mixing_ * (cold.solid - hot.solid) * per_gap;
      const double decay = side_ * (cold.liquid - hot.liquid) * per_gap - in_solid;
      fraction -= (decay * fraction + in_solid) * decay_ratio(decay);
      from = to;
    }
    return std::clamp(fraction, -1.0, 1.0);
  }

  /// Where the solid that has grown or melted since the old limit balances the solute. It passes
  /// below zero, but not far.
  [[nodiscard]] double fraction_at(const Cell& cell, double place) const {
    if (traps_ && place >= cell.start) return frozen_to(cell, place);
    const TieLine tie = at(place);
    const double gap = side_ * (tie.liquid - mixing_ * tie.solid - cell.mean);
    return std::clamp(cell.limit - surplus_at(cell, tie) / std::max(gap, vanishing), -1.0, 1.0);
  }

  [[nodiscard]] double steepness(const Cell& cell, double place) const {
    const double hot = std::max(place - slope_reach, 0.0);
    const double cold = std::min(place + slope_reach, last_);
    return (at(hot).temperature - at(cold).temperature) /
           std::max(fraction_at(cell, hot) - fraction_at(cell, cold), vanishing);
  }

  /// Moves a cell to where `surplus(T, g)` reaches zero, or its primary solid ends. Writes its
  /// liquid and its history.
  template <class Surplus>
  void advance(const Cell& cell, const Cells& next, CellIndex n, Surplus surplus) const {
    const double first = place_of(cell.mixture);
    const auto overshoot = [&](double place) {
      const TieLine tie = at(place);
      const double fraction = place > first ? fraction_at(cell, place) : 1;
      return std::max(surplus(tie.temperature, fraction), cell.least - fraction);
    };
    const double place =
        root_near(overshoot, cell.place, diagram_stride, {first, last_}, diagram_accuracy);
    const TieLine tie = at(place);
    const double found = place > first ? fraction_at(cell, place) : 1;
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
