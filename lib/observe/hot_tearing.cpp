#include "observe/hot_tearing.hpp"

#include <cmath>

namespace ingot {
namespace {

/// How many of the three liquid fractions lie ahead.
int tearing_stage(double fraction) {
  return static_cast<int>(fraction > HotTearing::healing_fraction) +
         static_cast<int>(fraction > HotTearing::film_fraction) +
         static_cast<int>(fraction > HotTearing::bridged_fraction);
}

}  // namespace

HotTearing::HotTearing(const Layout& layout) : healing_(layout, NAN), film_(layout, NAN) {}

// A ratio stands until the metal has remelted so far that both periods begin anew.
HotTearing::Marks HotTearing::advanced(Marks marks, double before, double after, Range times) {
  const auto passes = [&](double level) { return before > level && after <= level; };
  const auto when = [&](double level) {
    return std::lerp(times.low, times.high, (before - level) / (before - after));
  };
  if (after > healing_fraction) return {NAN, NAN};
  if (passes(healing_fraction)) marks = {when(healing_fraction), NAN};
  if (std::isnan(marks.healing)) return marks;
  if (passes(film_fraction)) marks.film = when(film_fraction);
  if (!passes(bridged_fraction)) return marks;
  return {NAN, (when(bridged_fraction) - marks.film) / (marks.film - marks.healing)};
}

void HotTearing::note(Index n, double before, double after, Range times) {
  const Marks marks = advanced({healing_[n], film_[n]}, before, after, times);
  healing_[n] = marks.healing;
  film_[n] = marks.film;
}

// Each mark is carried down like anything else in the solid, from that which the metal of the cell
// above will have on its arrival.
void HotTearing::follow(const Pull& pull, const State& old, const State& next,
                        const Field& solidification_time, double time, double dt) {
  const Field& fraction = next.liquid_fraction;
  const auto carry = [&](Field& field, double Marks::*mark) {
    pull.sweep(field, [&](Index n, const Triple& cell) {
      const bool is_starter = fraction[n] == 0 && std::isnan(solidification_time[n]);
      if (is_starter || !pull.is_followed(n, cell)) return void(field[n] = NAN);
      const Index above = n + pull.up();
      const Marks arriving = advanced({healing_[above], film_[above]}, fraction[above], fraction[n],
                                      {time, time + 1 / pull.courant(cell, 1)});
      const bool remelted = std::isnan(arriving.healing) && fraction[n] > bridged_fraction;
      if (remelted) return void(field[n] = NAN);
      const bool alike = !std::isnan(field[n]) &&
                         tearing_stage(old.liquid_fraction[n]) == tearing_stage(fraction[n]);
      const double courant = pull.courant(cell, dt);
      // Metal that is here already has passed its marks one journey sooner than what will arrive.
      const double sooner = std::isnan(arriving.healing) ? 0 : dt / courant;
      field[n] =
          alike ? (field[n] + courant * arriving.*mark) / (1 + courant) : arriving.*mark - sooner;
    });
  };
  carry(healing_, &Marks::healing);
  carry(film_, &Marks::film);
}

}  // namespace ingot
