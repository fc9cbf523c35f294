// Whole-casting measures of a state and of the step that led to it.
#pragma once

#include "grid/statistics.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// A cell with less mass than this is mostly void.
inline constexpr double least_bulk_mass = 0.5;

/// A cell with more void is not sound: it has lost its richest liquid, and its mixture says little.
inline constexpr double most_sound_void = 0.005;

struct SoluteMeasures {
  double least, most;
  Range in_bulk;       ///< the same without the porous cells
  double mean_excess;  ///< of C - C0
  double rms_excess;
  double change;  ///< the root mean square, from the earlier state
  bool plunged;   ///< whether some cell has lost over a tenth of it since then
};

/// Of the metal, unless it is said otherwise. Means are over all ranks, and leave out voids.
struct Diagnostics {
  double solid_fraction;
  double most_liquid;  ///< the largest liquid fraction
  double temperature_min, temperature_max;
  Range bulk_temperatures;  ///< the same without the cells that are mostly void
  double mean_enthalpy;
  double mean_mass;  ///< see State. Heat and solute count for their cell's mass
  double top_speed, rms_speed;
  // Root mean squares of the change from the earlier state.
  double velocity_change, temperature_change, fraction_change;
  // Of the moulds. Without any, these are zero, and the extremes are those of the metal.
  double mould_enthalpy;  ///< over the volume of the metal
  double mould_temperature_min, mould_temperature_max;
  double mould_temperature_change;
  std::array<SoluteMeasures, most_solutes> solutes{};  ///< zero past the last

  [[nodiscard]] double coldest() const { return std::min(temperature_min, mould_temperature_min); }
  [[nodiscard]] double hottest() const { return std::max(temperature_max, mould_temperature_max); }
  [[nodiscard]] double all_enthalpy() const { return mean_enthalpy + mould_enthalpy; }
  [[nodiscard]] bool finite() const;
};

class Diagnoser {
 public:
  Diagnoser(const RegionMap& regions, const Material& material);

  /// Collective.
  Diagnostics operator()(const State& earlier, const State& state);

 private:
  void add_velocity(Row row, const State& earlier, const State& state);
  void add_scalars(Row row, Separable::Line weight, const State& earlier, const State& state);
  void add_solute(Row row, Separable::Line weight, std::size_t solute, const State& earlier,
                  const State& state);
  /// Returns the mass of each cell, and adds what only cells of unequal masses need.
  Separable::Line weigh(Row row, const State& state);
  void add_mould(Row row, const State& earlier, const State& state);

  const RegionMap& regions_;
  const Grid& grid_;
  const Metric& cells_;
  const Material& material_;
  // Sums and maxima are kept apart for each place along a row, so that the loops are plain vector
  // loops, and are folded once at the end. That also keeps rounding small on large grids.
  std::vector<double> sums_, peaks_;
  std::vector<double> totals_;                  ///< of the sums, then of the peaks
  std::vector<double> squared_speed_, masses_;  ///< of the present row
};

/// A velocity component at a cell's centre. The third of an axisymmetric case is the swirl.
inline double centred_velocity(const Layout& layout, const State& state, int axis, Index n) {
  if (axis >= layout.dim()) return state.swirl.empty() ? 0 : state.swirl[n];
  return (state.velocity[axis][n] + state.velocity[axis][n + layout.stride(axis)]) / 2;
}

}  // namespace ingot
