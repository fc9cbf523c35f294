#pragma once

#include "grid/statistics.hpp"
#include "scheme/mass/pull.hpp"
#include "scheme/state.hpp"

namespace ingot {

/// Clyne and Davies' cracking susceptibility: the time that metal takes from 90% to 99% solid, when
/// its films of liquid can tear, over that from 40% to 90%, when liquid can still heal them.
class HotTearing {
 public:
  /// The liquid fractions at which those periods begin and end.
  static constexpr double healing_fraction = 0.6, film_fraction = 0.1, bridged_fraction = 0.01;

  explicit HotTearing(const Layout& layout);

  /// NaN until the cell is 99% solid.
  [[nodiscard]] double operator[](Index n) const {
    return std::isnan(healing_[n]) ? film_[n] : NAN;
  }

  /// Over the `times`, the liquid fraction of a cell went evenly from `before` to `after`.
  void note(Index n, double before, double after, Range times);
  /// Collective. In place of that, where the metal moves through the cells; the step ended at
  /// `time`. Solid without a `solidification_time` has never been liquid.
  void follow(const Pull& pull, const State& old, const State& next,
              const Field& solidification_time, double time, double dt);

  [[nodiscard]] NamedFields fields() { return {{names[0], &healing_}, {names[1], &film_}}; }
  static constexpr std::array names = {"healing_start_time", "hot_tearing"};

 private:
  /// The times at which the two periods began. To save a field, the ratio takes the place of the
  /// second once it is known, and the first is then NaN.
  struct Marks {
    double healing, film;
  };
  static Marks advanced(Marks marks, double before, double after, Range times);

  Field healing_, film_;
};

}  // namespace ingot
