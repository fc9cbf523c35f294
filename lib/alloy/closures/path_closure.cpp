// The liquid of a cell freezes as that of the path does from the same place: its amount, and each
// of its concentrations, change by the same factors. Without flow a cell so retraces the path at
// any step. The solid keeps what it takes, and remelts at its mean composition.
#include "alloy/closures/closures.hpp"
#include "alloy/closures/remembering_closure.hpp"
#include "alloy/freezing_path.hpp"
#include "alloy/roots.hpp"

namespace ingot {
namespace {

/// Of the liquid fraction.
constexpr double path_accuracy = 1e-13;

/// The first stride of a search, in rows and in liquid fraction, and the share of it over which
/// dT/dg is taken.
constexpr double row_stride = 0.5;
constexpr double melting_stride = 0.01;
constexpr double slope_share = 1e-4;

class PathClosure : public RememberingClosure {
 public:
  explicit PathClosure(const Alloy& alloy)
      : RememberingClosure(alloy, true, true), path_(alloy.path) {
    find_landmarks(alloy);
  }

  void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                   CellRun run) const override {
    for (CellIndex n = run.first; n < run.end; ++n) {
      const double enthalpy = next.enthalpy[n];
      const auto surplus = [&](const Stage& stage) {
        return heat_.fraction(enthalpy, stage.temperature) - stage.limit;
      };
      const Cell cell = cell_of(old, next, n);
      const Stage stage =
          surplus(cell.stage) < 0 ? freeze(cell, surplus, next, n) : melt(cell, surplus, next, n);
      double fraction = stage.limit;
      double steepness = stage.steepness;
      if (surplus(stage) < -liquidus_margin && stage.exhausted) {
        fraction = heat_.fraction_between(enthalpy, {stage.temperature - path_.tail(), 0},
                                          {stage.temperature, stage.limit});
        steepness = path_.tail() / stage.limit;
      }
      next.liquid_fraction[n] = fraction;
      next.temperature[n] = heat_.temperature(enthalpy, fraction);
      capacity[n] = heat_.capacity(next.temperature[n], fraction, steepness);
    }
  }

  void liquidus(const ConstCells& cells, double* temperature, CellRun run) const override {
    for (CellIndex n = run.first; n < run.end; ++n) {
      double richness = 0;
      for (std::size_t i = 0; i < solutes_.size(); ++i)
        richness += path_.weight(i) * cells.concentration[i][n];
      temperature[n] = path_.temperature(path_.place_of(richness, path_.start()));
    }
  }

  void cool_to(const Cells& cells, CellIndex n, double temperature,
               double unfrozen) const override {
    cells.history[0][n] = 1;
    places(cells)[n] = path_.start();
    for (std::size_t i = 0; i < solutes_.size(); ++i) trapped(cells, i)[n] = 0;
    const Stage stage = freeze(
        cell_of(cells.as_const(), cells, n),
        [&](const Stage& trial) { return temperature - trial.temperature; }, cells, n);
    const double into_tail = stage.temperature - temperature;
    if (!stage.exhausted || into_tail <= 0 || into_tail >= path_.tail())
      return settle_at(cells, n, temperature, stage.temperature, unfrozen);
    cells.temperature[n] = temperature;
    cells.liquid_fraction[n] = stage.limit * (1 - into_tail / path_.tail());
    cells.enthalpy[n] = heat_.enthalpy(temperature, cells.liquid_fraction[n]);
  }

  [[nodiscard]] double end_of_freezing(const ConstCells& cells, CellIndex n) const override {
    return path_.temperature(places(cells)[n]) - path_.tail();
  }

  [[nodiscard]] FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                          double liquid_fraction) const override {
    LoneCell melt(solutes_);
    for (std::size_t i = 0; i < solutes_.size(); ++i)
      melt.concentration[i] = cells.concentration[i][n];
    melt.history = {1, path_.start()};
    const Cells own = melt.cells();
    const Stage stage = freeze(
        cell_of(own.as_const(), own, 0),
        [&](const Stage& trial) { return liquid_fraction - trial.limit; }, own, 0);
    return {stage.temperature, melt.liquid};
  }

 private:
  struct Stage {
    double limit, place, temperature;
    double steepness = 0;    ///< dT/dg
    bool exhausted = false;  ///< whether the path has nothing more for this cell
  };

  /// As a step finds it, at its old limit.
  struct Cell {
    Stage stage;
    Composition liquid;
    double richness, mixture_richness;
  };

  [[nodiscard]] Stage stage_of(double limit, double richness, double near) const {
    const double place = path_.place_of(richness, near);
    return {limit, place, path_.temperature(place)};
  }

  [[nodiscard]] Cell cell_of(const ConstCells& old, const Cells& next, CellIndex n) const {
    Cell cell{};
    const double limit = std::clamp(old.history[0][n], least_remembered_limit, 1.0);
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      const double mixture = next.concentration[i][n];
      cell.liquid[i] = limit < 1 ? std::max(mixture - trapped(old, i)[n], 0.0) / limit : mixture;
      cell.richness += path_.weight(i) * cell.liquid[i];
      cell.mixture_richness += path_.weight(i) * mixture;
    }
    cell.stage = stage_of(limit, cell.richness, places(old)[n]);
    return cell;
  }

  /// Finds the root, and dT/dg on the side from which the cell came.
  template <class StageAt, class Overshoot>
  static std::pair<double, Stage> solve(StageAt stage_at, Overshoot overshoot, double stride,
                                        const std::array<double, 2>& range) {
    const double root = root_near([&](double trial) { return overshoot(stage_at(trial)); },
                                  range[0], stride, range, path_accuracy);
    Stage stage = stage_at(root);
    const double reach = slope_share * stride;
    const Stage near =
        stage_at(root - reach >= range[0] ? root - reach : std::min(root + reach, range[1]));
    const double gain = stage.limit - near.limit;
    stage.steepness =
        (stage.temperature - near.temperature) / std::copysign(std::abs(gain) + vanishing, gain);
    return {root, stage};
  }

  /// Until `surplus(stage)` rises to zero. This and melt() write the liquid and the history.
  template <class Surplus>
  [[nodiscard]] Stage freeze(const Cell& cell, Surplus surplus, const Cells& next,
                             CellIndex n) const {
    const double from = cell.stage.place;
    Composition factor;
    for (std::size_t i = 0; i < solutes_.size(); ++i)
      factor[i] = cell.liquid[i] / (path_.liquid(from, i) + vanishing);
    const double share = cell.stage.limit / path_.fraction(from);
    const auto stage_at = [&](double place) {
      double richness = 0;
      for (std::size_t i = 0; i < solutes_.size(); ++i)
        richness += path_.weight(i) * factor[i] * path_.liquid(place, i);
      return stage_of(place > from ? share * path_.fraction(place) : cell.stage.limit, richness,
                      place);
    };
    auto [place, stage] = solve(stage_at, surplus, row_stride, {from, path_.end()});
    stage.exhausted = place == path_.end();
    store(stage, next, n,
          [&, reached = place](std::size_t i) { return factor[i] * path_.liquid(reached, i); });
    return stage;
  }

  template <class Surplus>
  [[nodiscard]] Stage melt(const Cell& cell, Surplus surplus, const Cells& next,
                           CellIndex n) const {
    const double before = cell.stage.limit;
    const auto old_share = [&](double limit) {
      return limit < 1 ? before * (1 - limit) / (limit * (1 - before)) : 0;
    };
    const auto stage_at = [&](double limit) {
      Stage stage =
          stage_of(limit, std::lerp(cell.mixture_richness, cell.richness, old_share(limit)),
                   cell.stage.place);
      stage.temperature = std::max(stage.temperature, cell.stage.temperature);
      return stage;
    };
    const Stage stage = before == 1
                            ? cell.stage
                            : solve(stage_at, [&](const Stage& trial) { return -surplus(trial); },
                                    melting_stride, {before, 1})
                                  .second;
    store(stage, next, n, [&](std::size_t i) {
      return std::lerp(next.concentration[i][n], cell.liquid[i], old_share(stage.limit));
    });
    return stage;
  }

  template <class Liquid>
  void store(const Stage& stage, const Cells& next, CellIndex n, Liquid liquid) const {
    next.history[0][n] = stage.limit;
    places(next)[n] = stage.place;
    for (std::size_t i = 0; i < solutes_.size(); ++i) {
      next.liquid_concentration[i][n] = liquid(i);
      trapped(next, i)[n] =
          next.concentration[i][n] - stage.limit * next.liquid_concentration[i][n];
    }
  }

  [[nodiscard]] double growing_solid(const ConstCells& cells, CellIndex n,
                                     std::size_t solute) const override {
    return path_.partition(places(cells)[n], solute) * cells.liquid_concentration[solute][n];
  }

  void infer_place(const Cells& cells, CellIndex n) const override {
    double richness = 0;
    for (std::size_t i = 0; i < solutes_.size(); ++i)
      richness += path_.weight(i) * cells.liquid_concentration[i][n];
    places(cells)[n] = path_.place_of(richness, path_.start());
  }

  FreezingPath path_;
};

}  // namespace

std::shared_ptr<const Closure> make_path_closure(const Alloy& alloy) {
  return std::make_shared<PathClosure>(alloy);
}

}  // namespace ingot
