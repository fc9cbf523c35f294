// The seam between the transport equations and a phase diagram.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "alloy/heat_content.hpp"

namespace ingot {

/// The most that any closure needs.
inline constexpr std::size_t most_history = most_solutes + 2;

/// Arrays with one value for each cell, all indexed alike.
template <class Value>
struct CellArrays {
  // What is conserved.
  Value* enthalpy;
  std::array<Value*, most_solutes> concentration;
  // What a closure finds from it.
  Value* temperature;
  Value* liquid_fraction;
  std::array<Value*, most_solutes> liquid_concentration;
  std::array<Value*, most_history> history;  ///< as many as the closure names

  [[nodiscard]] CellArrays<const Value> as_const() const {
    CellArrays<const Value> view = {enthalpy, {}, temperature, liquid_fraction, {}, {}};
    std::ranges::copy(concentration, view.concentration.begin());
    std::ranges::copy(liquid_concentration, view.liquid_concentration.begin());
    std::ranges::copy(history, view.history.begin());
    return view;
  }

  /// The same arrays, counted from cell `first`.
  [[nodiscard]] CellArrays from(std::ptrdiff_t first) const {
    const auto shift = [first](Value* values) {
      return values != nullptr ? values + first : nullptr;
    };
    const auto shift_all = [&](auto arrays) {
      std::ranges::transform(arrays, arrays.begin(), shift);
      return arrays;
    };
    return {shift(enthalpy),        shift_all(concentration),        shift(temperature),
            shift(liquid_fraction), shift_all(liquid_concentration), shift_all(history)};
  }
};

using Cells = CellArrays<double>;
using ConstCells = CellArrays<const double>;
using CellIndex = std::ptrdiff_t;

/// The cells from `first` up to, not including, `end`.
struct CellRun {
  CellIndex first, end;
};

/// One cell on its own, at index 0 of its arrays.
struct LoneCell {
  explicit LoneCell(const std::vector<SoluteData>& solutes) {
    for (std::size_t n = 0; n < solutes.size(); ++n) concentration[n] = solutes[n].concentration;
  }

  [[nodiscard]] Cells cells() {
    Cells arrays = {&enthalpy, {}, &temperature, &liquid_fraction, {}, {}};
    for (std::size_t n = 0; n < most_solutes; ++n) {
      arrays.concentration[n] = &concentration[n];
      arrays.liquid_concentration[n] = &liquid[n];
    }
    for (std::size_t n = 0; n < most_history; ++n) arrays.history[n] = &history[n];
    return arrays;
  }

  double enthalpy = 0, temperature = 0, liquid_fraction = 0;
  Composition concentration{}, liquid{};
  std::array<double, most_history> history{};
};

/// Something that each cell remembers of its past.
struct Memory {
  /// How it is carried where the solid moves, or liquid joins or leaves the cell.
  enum class Kind {
    primary_limit,  ///< one minus the primary solid, whose mass is kept
    in_solid,       ///< an amount that the primary solid holds, for each unit of the cell's mass
    label           ///< it moves with the solid, and liquid does not change it
  };

  std::string name;  ///< of its field in a checkpoint
  Kind kind;
};

/// A point on the way from liquid to solid.
struct FreezingPoint {
  double temperature;
  Composition liquid;
};

/// How a cell's heat and solute are shared between its phases. A step calls it once for each run of
/// cells, so the loop inside can vectorize.
class Closure {
 public:
  /// Of the nominal alloy, when it freezes without flow.
  struct Landmarks {
    double liquidus, solidus, eutectic;    ///< temperatures
    double leanest_solid, richest_liquid;  ///< concentrations, of any solute
  };

  explicit Closure(const Landmarks& of_nominal) : landmarks_(of_nominal) {}
  virtual ~Closure() = default;

  [[nodiscard]] const Landmarks& landmarks() const { return landmarks_; }

  /// In the order of CellArrays::history.
  [[nodiscard]] virtual std::vector<Memory> memories() const { return {}; }

  /// From the enthalpy and concentrations in `next` and the history in `old`, finds the rest of
  /// `next`, and dH/dT. The two may be the same cells.
  virtual void equilibrate(const ConstCells& old, const Cells& next, double* capacity,
                           CellRun run) const = 0;

  /// dC/dC_l of one solute at a fixed liquid fraction: the paper's 1/A_g.
  virtual void solute_capacity(const ConstCells& cells, std::size_t solute, double* capacity,
                               CellRun run) const = 0;

  /// Where each cell would begin to freeze if it were all liquid.
  virtual void liquidus(const ConstCells& cells, double* temperature, CellRun run) const = 0;

  /// Fills in a cell of known concentrations, as if cooled without flow to `temperature`. Where
  /// freezing is isothermal at that temperature, `unfrozen` is the share of that plateau still
  /// ahead.
  virtual void cool_to(const Cells& cells, CellIndex n, double temperature,
                       double unfrozen) const = 0;

  /// Infers the history of a cell from what a snapshot holds. `eutectic_fraction` may be NaN.
  virtual void infer_history(const Cells& /*cells*/, CellIndex /*n*/,
                             double /*eutectic_fraction*/) const {}

  /// The share of a solid cell that froze as eutectic.
  [[nodiscard]] virtual double eutectic_fraction(const ConstCells& cells, CellIndex n) const = 0;

  /// Where the last liquid of a solid cell froze.
  [[nodiscard]] virtual double end_of_freezing(const ConstCells& cells, CellIndex n) const = 0;

  /// Where a cell of this composition is in full equilibrium at `liquid_fraction`.
  [[nodiscard]] virtual FreezingPoint at_fraction(const ConstCells& cells, CellIndex n,
                                                  double liquid_fraction) const = 0;

  /// The mean over the solid. A liquid cell reports the first solid that it would form.
  [[nodiscard]] virtual double solid_concentration(const ConstCells& cells, CellIndex n,
                                                   std::size_t solute) const = 0;

 protected:
  /// For a closure that needs itself to find them.
  void set_landmarks(const Landmarks& of_nominal) { landmarks_ = of_nominal; }

 private:
  Landmarks landmarks_;
};

/// A closure's dC/dC_l, from the solute that moves in step with the liquid. A cell with none still
/// gets a little, so that its row of the matrix is not empty.
inline double capacity_of(double mobile_solute, double liquid_concentration) {
  constexpr double least = 1e-9;
  const double found =
      mobile_solute / (liquid_concentration > vanishing ? liquid_concentration : vanishing);
  return found > least ? found : least;
}

std::shared_ptr<const Closure> make_closure(const Alloy& alloy);

}  // namespace ingot
