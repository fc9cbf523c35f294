// T = T_m + sum of m C_l. Within a step each solute's C_l follows a LiquidPath or, while its solid
// traps it, its Enrichment, exactly as that of a binary does. So only the primary limit is unknown.
// Newton's method finds it for a batch of cells at once, in loops that vectorize.
#include "alloy/closures/closures.hpp"
#include "alloy/closures/remembering_closure.hpp"
#include "alloy/enrichment.hpp"

namespace ingot {
namespace {

constexpr CellIndex lane_count = 32;
using Lanes = std::array<double, lane_count>;

/// Scheil's solid takes no solute in step with the liquid. A trace keeps the last liquid finite.
constexpr double least_partition = 1e-12;

/// Far beyond any liquid fraction.
constexpr double no_bracket = 200;

/// The error that is left after a Newton step is about the square of that step.
constexpr double last_newton_step = 1e-8;
/// After the first number of iterations every other one bisects.
constexpr int plain_iterations = 8;
constexpr int most_limit_iterations = 120;

/// An enthalpy that falls this short of the primary limit's, as a liquid fraction, is rounding.
constexpr double limit_rounding = 1e-10;

/// K. Liquid this near the eutectic may be at it, for all that Newton's method can tell.
constexpr double near_eutectic = 1e-4;

/// wt%. Steps of second order stir the last digits of a solid's concentration.
constexpr double solid_rounding = 1e-12;

double bigger(double a, double b) { return a > b ? a : b; }
double littler(double a, double b) { return a < b ? a : b; }

bool any_traps(const Alloy& alloy) {
  return std::ranges::any_of(alloy.named_solutes,
                             [](const SoluteData& solute) { return solute.solid_mixing < 1; });
}

double mixed_partition(const SoluteData& solute) {
  return std::max(solute.solid_mixing * solute.partition_coefficient, least_partition);
}

class SolutesClosure : public RememberingClosure {
 public:
  explicit SolutesClosure(const Alloy& alloy)
      : RememberingClosure(alloy, any_traps(alloy), false),
        melting_(alloy.melting_point),
        eutectic_(alloy.given_eutectic.value_or(absolute_zero)) {
    for (const SoluteData& solute : solutes_) {
      enrichments_.emplace_back(solute.partition_coefficient, mixed_partition(solute));
      const bool endless = solute.partition_coefficient < 1 &&
                           (solute.solid_mixing < 1 || solute.partition_coefficient == 0);
      if (endless && !alloy.given_eutectic) least_limit_ = last_liquid;
    }
    find_landmarks(alloy);
    if (least_limit_ == last_liquid) eutectic_ = lowest_end_of_freezing();
  }

  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override {
    Batch batch;
    for (batch.first = run.first; batch.first < run.end; batch.first += lane_count) {
      batch.count = std::min(lane_count, run.end - batch.first);
      if (!stays_solid(old, next, batch) && !is_molten(next, batch)) {
        choose_paths(old, next, batch);
        find_limits(next.enthalpy + batch.first, batch);
      }
      store(batch, next, capacity);
    }
  }

  void liquidus(const ConstCells& cells, double* temperature, CellRun run) const override {
    std::fill(temperature + run.first, temperature + run.end, melting_);
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double slope = solutes_[i].liquidus_slope;
      const double* mixture = cells.concentration[i];
#pragma omp simd
      for (CellIndex n = run.first; n < run.end; ++n) temperature[n] += slope * mixture[n];
    }
  }

  void cool_to(const Cells& cells, CellIndex n, double temperature,
               double unfrozen) const override {
    Composition mixture{};
    for (std::size_t i = 0; i < solutes_.size(); ++i) mixture[i] = cells.concentration[i][n];
    const double floor = std::max(temperature, eutectic_);
    double low = least_limit_;
    double limit = 1;
    if (without_flow(mixture, low, false).temperature >= floor) limit = low;
    const bool mushy = without_flow(mixture, 1, false).temperature > floor;
    for (int halving = 0; mushy && halving < 55 && limit > low; ++halving) {
      const double middle = (low + limit) / 2;
      (without_flow(mixture, middle, false).temperature > floor ? limit : low) = middle;
    }
    const FreezingPoint end = without_flow(mixture, limit, false);
    cells.history[0][n] = limit;
    for (std::size_t i = 0; traps_ && i < solutes_.size(); ++i) {
      const double mixed = mixed_partition(solutes_[i]);
      trapped(cells, i)[n] = mixture[i] - end.liquid[i] * (mixed + (1 - mixed) * limit);
    }
    settle_at(cells, n, temperature, std::max(end.temperature, eutectic_), unfrozen);
  }

  [[nodiscard]] double end_of_freezing(const ConstCells& cells, CellIndex n) const override {
    double temperature = melting_;
    for (std::size_t i = 0; i < solutes_.size(); ++i)
      temperature += solutes_[i].liquidus_slope * cells.liquid_concentration[i][n];
    return std::max(temperature, eutectic_);
  }

  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                          double liquid_fraction) const override {
    Composition mixture{};
    for (std::size_t i = 0; i < solutes_.size(); ++i) mixture[i] = cells.concentration[i][n];
    FreezingPoint point =
        without_flow(mixture, std::max(liquid_fraction, cells.history[0][n]), true);
    point.temperature = std::max(point.temperature, eutectic_);
    return point;
  }

 private:
  /// Where draining or a channel has gathered such liquid, a straight liquidus would keep it molten
  /// down to any temperature. It ends about where an alloy twice as rich would.
  [[nodiscard]] double lowest_end_of_freezing() const {
    const double end = landmarks().solidus;
    return std::max(2 * end - std::max(melting_, landmarks().liquidus), absolute_zero);
  }

  /// Of one solute: C_l = (n0 + n1 g) / (d0 + d1 g).
  struct Paths {
    Lanes n0, n1, d0, d1, liquid;
    Lanes saturated;   ///< what the liquid cannot hold stays in the solid
    Lanes old_liquid;  ///< at the old limit
  };

  struct Batch {
    alignas(64) Lanes limit;
    Lanes temperature, steepness;  ///< T and dT/dg at the limit
    Lanes least;  ///< for the limit. A cell that has lost some of its last liquid keeps its own
    Lanes old_limit, freezing;  ///< the second is 1 where primary solid grows, else 0
    bool any_freezes;
    std::array<Paths, most_solutes> paths;
    CellIndex first, count;
  };

  [[nodiscard]] double growing_solid(const ConstCells& cells, CellIndex n,
                                     std::size_t solute) const override {
    return solutes_[solute].partition_coefficient * cells.liquid_concentration[solute][n];
  }

  /// C_l = C (b k + (1 - b k) g)^((k - 1)/(1 - b k)).
  [[nodiscard]] FreezingPoint without_flow(const Composition& mixture, double fraction,
                                           bool lever) const {
    FreezingPoint point = {melting_, {}};
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double partition = solutes_[i].partition_coefficient;
      const double mixed =
          lever ? std::max(partition, least_partition) : mixed_partition(solutes_[i]);
      const double growth =
          mixed == 1 ? fraction - 1 : std::log1p((1 - mixed) * (fraction - 1)) / (1 - mixed);
      point.liquid[i] = std::min(mixture[i] * std::exp((partition - 1) * growth),
                                 std::max(solutes_[i].solubility, mixture[i]));
      point.temperature += solutes_[i].liquidus_slope * point.liquid[i];
    }
    return point;
  }

  /// Whether every cell was solid, is too cold to melt, and still balances its solute with its last
  /// liquid, which it does not where a pull has brought it mush. If so, the batch is solved.
  bool stays_solid(const ConstCells& old, const Cells& next, Batch& batch) const {
    const CellIndex count = batch.count;
    const double* fraction = old.liquid_fraction + batch.first;
    if (old.liquid_fraction == next.liquid_fraction || fraction[0] + fraction[count - 1] > 0)
      return false;
    batch.temperature.fill(melting_);
    const double* limit = old.history[0] + batch.first;
    double changed = 0;
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double slope = solutes_[i].liquidus_slope;
      const double mixed = mixed_partition(solutes_[i]);
      const double counted = solutes_[i].solid_mixing < 1 ? 1 : 0;
      const double* mixture = next.concentration[i] + batch.first;
      const double* held = traps_ ? trapped(old, i) + batch.first : mixture;
      const double* last = old.liquid_concentration[i] + batch.first;
      Lanes& liquid = batch.paths[i].liquid;
#pragma omp simd reduction(+ : changed)
      for (CellIndex n = 0; n < count; ++n) {
        changed +=
            std::abs(mixture[n] - counted * held[n] - last[n] * (1 - (1 - mixed) * (1 - limit[n])));
        liquid[n] = last[n];
        batch.temperature[n] += slope * last[n];
      }
    }
    const HeatContent heat = heat_;
    const double* enthalpy = next.enthalpy + batch.first;
#pragma omp simd reduction(+ : changed)
    for (CellIndex n = 0; n < count; ++n) {
      batch.limit[n] = batch.least[n] = limit[n];
      changed += fraction[n] + bigger(enthalpy[n] - heat.enthalpy(batch.temperature[n], 0), 0);
    }
    return changed <= solid_rounding;
  }

  /// Whether every cell is above its liquidus. If so, the batch is solved.
  bool is_molten(const Cells& next, Batch& batch) const {
    batch.limit.fill(1);
    batch.least.fill(1);
    batch.temperature.fill(melting_);
    batch.steepness.fill(0);
    const CellIndex count = batch.count;
    double* temperature = batch.temperature.data();
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double slope = solutes_[i].liquidus_slope;
      const double* mixture = next.concentration[i] + batch.first;
      double* liquid = batch.paths[i].liquid.data();
#pragma omp simd
      for (CellIndex n = 0; n < count; ++n) {
        liquid[n] = mixture[n];
        temperature[n] += slope * mixture[n];
      }
    }
    const HeatContent heat = heat_;
    const double* enthalpy = next.enthalpy + batch.first;
    long cold = 0;
#pragma omp simd reduction(+ : cold)
    for (CellIndex n = 0; n < count; ++n) {
      cold += enthalpy[n] < heat.enthalpy(temperature[n], 1) ? 1 : 0;
    }
    return cold == 0;
  }

  /// Makes the path of each freezing cell the tangent to its Enrichment at the present limit.
  void follow_enrichment(std::size_t solute, Batch& batch) const {
    const Enrichment law = enrichments_[solute];
    const double mixed = mixed_partition(solutes_[solute]);
    const double rejected = 1 - solutes_[solute].partition_coefficient;
    const CellIndex count = batch.count;
    Paths& path = batch.paths[solute];
    alignas(64) Lanes change;
    alignas(64) Lanes factor;
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (CellIndex n = 0; n < count; ++n) {
      change[n] = batch.freezing[n] * (batch.limit[n] - batch.old_limit[n]) /
                  (mixed + (1 - mixed) * batch.old_limit[n]);
      factor[n] = law.of_small(change[n]);
      largest = bigger(largest, std::abs(change[n]));
    }
    for (CellIndex n = 0; !law.is_small(largest) && n < count; ++n) factor[n] = law(change[n]);
#pragma omp simd
    for (CellIndex n = 0; n < count; ++n) {
      const double freezing = batch.freezing[n];
      const double storage = mixed + (1 - mixed) * batch.limit[n];
      const double mobile = storage * path.old_liquid[n] * factor[n];
      path.n0[n] = freezing * mobile + (1 - freezing) * path.n0[n];
      path.n1[n] *= 1 - freezing;
      path.d0[n] = freezing * (storage - rejected * batch.limit[n]) + (1 - freezing) * path.d0[n];
      path.d1[n] = freezing * rejected + (1 - freezing) * path.d1[n];
    }
  }

  /// At the batch's limits.
  void evaluate(Batch& batch) const {
    batch.temperature.fill(melting_);
    batch.steepness.fill(0);
    const CellIndex count = batch.count;
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double slope = solutes_[i].liquidus_slope;
      Paths& path = batch.paths[i];
      if (batch.any_freezes && solutes_[i].solid_mixing < 1) follow_enrichment(i, batch);
#pragma omp simd
      for (CellIndex n = 0; n < count; ++n) {
        const double inverse = 1 / (path.d0[n] + path.d1[n] * batch.limit[n]);
        const double liquid = (path.n0[n] + path.n1[n] * batch.limit[n]) * inverse;
        const double rate = (path.n1[n] - liquid * path.d1[n]) * inverse;
        // Signs, since selections here become masked stores, on which the next solute would wait.
        const double open = 0.5 + std::copysign(0.5, path.saturated[n] - liquid);
        const double held = open * liquid + (1 - open) * path.saturated[n];
        path.liquid[n] = held;
        batch.temperature[n] += slope * held;
        batch.steepness[n] += slope * open * rate;
      }
    }
  }

  // Primary solid remelts at its mean composition. That mean is kept on the side of the mixture on
  // which it formed, or remelting would make the state multivalued.
  void set_remelting_path(const ConstCells& old, const Cells& next, std::size_t solute,
                          const Lanes& per_solid, Batch& batch) const {
    const double mixed = mixed_partition(solutes_[solute]);
    const bool rejected = solutes_[solute].partition_coefficient <= 1;
    const double counted = solutes_[solute].solid_mixing < 1 ? 1 : 0;
    const double* mixture = next.concentration[solute] + batch.first;
    const double* held = traps_ ? trapped(old, solute) + batch.first : mixture;
    Paths& path = batch.paths[solute];
    const CellIndex count = batch.count;
    const double side = rejected ? 1 : -1;
    const double solubility = solutes_[solute].solubility;
#pragma omp simd
    for (CellIndex n = 0; n < count; ++n) {
      const double stored = littler(held[n], mixture[n]) * per_solid[n];
      const double mean = counted * side * littler(side * stored, side * mixture[n] * (1 - mixed));
      path.n0[n] = mixture[n] - mean;
      path.n1[n] = mean;
      path.d0[n] = mixed;
      path.d1[n] = 1 - mixed;
      path.saturated[n] = bigger(solubility, mixture[n]);
    }
  }

  /// Leaves the batch evaluated at the old limits.
  void choose_paths(const ConstCells& old, const Cells& next, Batch& batch) const {
    const CellIndex count = batch.count;
    const double* before = old.history[0] + batch.first;
    const double least = least_limit_;
    Lanes per_solid;
#pragma omp simd
    for (CellIndex n = 0; n < count; ++n) {
      batch.least[n] = littler(bigger(before[n], least_remembered_limit), least);
      batch.limit[n] = littler(bigger(before[n], batch.least[n]), 1);
      per_solid[n] = 1 / bigger(1 - batch.limit[n], least_partition);
    }
    for (std::size_t i = 0; i < solutes_.size(); ++i)
      set_remelting_path(old, next, i, per_solid, batch);
    batch.any_freezes = false;
    evaluate(batch);
    if (!traps_) return;

    const HeatContent heat = heat_;
    const double eutectic = eutectic_;
    const double* enthalpy = next.enthalpy + batch.first;
    double any = 0;
#pragma omp simd reduction(+ : any)
    for (CellIndex n = 0; n < count; ++n) {
      const double excess = heat.enthalpy(batch.temperature[n], batch.limit[n]) - enthalpy[n];
      batch.freezing[n] = littler(excess, batch.temperature[n] - eutectic) > solid_rounding ? 1 : 0;
      any += batch.freezing[n];
    }
    if (any == 0) return;
    batch.any_freezes = true;
    batch.old_limit = batch.limit;
    for (std::size_t i = 0; i < solutes_.size(); ++i)
      batch.paths[i].old_liquid = batch.paths[i].liquid;
    evaluate(batch);
  }

  // The limit is the larger of two roots: where the cell has its enthalpy, and where its liquid
  // reaches the eutectic.
  void find_limits(const double* enthalpy, Batch& batch) const {
    const HeatContent heat = heat_;
    const double eutectic = eutectic_;
    const CellIndex count = batch.count;
    const double per_kelvin = 1 / (heat.latent() + std::abs(melting_ - eutectic));
    alignas(64) Lanes low;
    alignas(64) Lanes high;
    low.fill(-no_bracket);
    high.fill(no_bracket);
    for (int iteration = 1; iteration <= most_limit_iterations; ++iteration) {
      const double longest =
          iteration > plain_iterations && iteration % 2 == 1 ? last_newton_step : 1;
      double moved = 0;
#pragma omp simd reduction(max : moved)
      for (CellIndex n = 0; n < count; ++n) {
        const double limit = batch.limit[n];
        const double least = batch.least[n];
        const double steepness = bigger(batch.steepness[n], least_partition);
        const double excess = heat.enthalpy(batch.temperature[n], limit) - enthalpy[n];
        const double slope = heat.sensible_capacity(limit) * steepness +
                             bigger(heat.latent_heat(batch.temperature[n]), 0);
        const double above = batch.temperature[n] - eutectic;
        const bool primary = excess * steepness < above * slope;
        const double residual = primary ? excess : above;
        const double step = residual / (primary ? slope : steepness);
        high[n] = littler(high[n], step > 0 ? limit : no_bracket);
        low[n] = bigger(low[n], step > 0 ? -no_bracket : limit);
        const double newton = littler(bigger(limit - step, least), 1);
        const double room =
            littler(littler(newton - low[n], high[n] - newton), longest - std::abs(newton - limit));
        batch.limit[n] = room >= 0 ? newton : (bigger(low[n], least) + littler(high[n], 1)) / 2;
        // Near a pole of C_l a step is short however far the root is.
        const double change = std::abs(batch.limit[n] - limit);
        const double left = std::abs(residual) * per_kelvin;
        moved = bigger(moved, change > 1e-15 * limit ? bigger(change, left) : 0);
      }
      if (moved > 1e-14) evaluate(batch);
      if (moved <= last_newton_step) return;
    }
  }

  void store(const Batch& batch, const Cells& next, double* capacities) const {
    const HeatContent heat = heat_;
    const double eutectic = eutectic_;
    const CellIndex count = batch.count;
    const double* enthalpy = next.enthalpy + batch.first;
    double* temperature = next.temperature + batch.first;
    double* fraction = next.liquid_fraction + batch.first;
    double* limit = next.history[0] + batch.first;
    double* capacity = capacities + batch.first;
#pragma omp simd
    for (CellIndex n = 0; n < count; ++n) {
      const double on_plateau = heat.fraction(enthalpy[n], bigger(batch.temperature[n], eutectic));
      // Elsewhere there is no plateau, and a shortfall is what Newton's method left at a kink.
      const double from_end = littler(batch.limit[n] - batch.least[n] - last_newton_step,
                                      batch.temperature[n] - eutectic - near_eutectic);
      const bool primary = bigger(on_plateau - batch.limit[n] + limit_rounding, from_end) > 0;
      const double nearly = batch.limit[n] > 1 - liquidus_margin / 100 ? 1 : batch.limit[n];
      const double found = primary ? nearly : bigger(on_plateau, 0);
      const double reached = heat.temperature(enthalpy[n], found);
      temperature[n] = reached;
      fraction[n] = found;
      limit[n] = batch.limit[n];
      capacity[n] = heat.capacity(reached, found, primary ? batch.steepness[n] : 0);
    }
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double* liquid = batch.paths[i].liquid.data();
      std::copy_n(liquid, count, next.liquid_concentration[i] + batch.first);
      if (solutes_[i].solid_mixing == 1) continue;
      const double mixed = mixed_partition(solutes_[i]);
      const double* mixture = next.concentration[i] + batch.first;
      double* held = trapped(next, i) + batch.first;
#pragma omp simd
      for (CellIndex n = 0; n < count; ++n) {
        held[n] = mixture[n] - liquid[n] * (1 - (1 - mixed) * (1 - batch.limit[n]));
      }
    }
  }

  std::vector<Enrichment> enrichments_;
  double melting_;
  double eutectic_;
  double least_limit_ = traps_ ? least_remembered_limit : 0;
};

}  // namespace

std::shared_ptr<const Closure> make_solutes_closure(const Alloy& alloy) {
  return std::make_shared<SolutesClosure>(alloy);
}

}  // namespace ingot
