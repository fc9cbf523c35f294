#include "alloy/microsegregation.hpp"

namespace ingot {
namespace {

/// Scheil's solid takes no solute in step with the liquid. A trace keeps the last liquid finite.
constexpr double least_mixing = 1e-12;

/// As a share of the storage. The error that is left after a Newton step is about its square.
constexpr double last_tangent_step = 1e-7;
/// Two or three are usual; more only where a step freezes nearly all that is left.
constexpr int most_tangents = 100;

}  // namespace

Microsegregation::Microsegregation(const Alloy& alloy)
    : alloy_(alloy),
      diagram_(alloy),
      mixed_(std::max(alloy.solid_mixing * alloy.partition_coefficient, least_mixing)),
      enrichment_(alloy.partition_coefficient, mixed_) {}

// Newton's method on the closed form, from the old `limit` and its `liquid`. Each tangent to 1/C_l
// is a LiquidPath, and so is solved by the quadratic.
PhasesWithHistory Microsegregation::freeze(double enthalpy, double concentration, double limit,
                                           double liquid) const {
  const double rejected = 1 - alloy_.partition_coefficient;
  double guess = limit;
  for (int tangent = 1;; ++tangent) {
    const double mobile = storage(guess) * liquid * enrichment_((guess - limit) / storage(limit));
    const Phases phases = diagram_.along({mobile, 0, storage(guess) - rejected * guess, rejected},
                                         enthalpy, concentration);
    const double found = std::max(phases.liquid_fraction, phases.eutectic_fraction);
    if (std::abs(found - guess) <= last_tangent_step * storage(guess) || tangent == most_tangents)
      return {phases, {concentration - phases.liquid_concentration * storage(found), found}};
    guess = std::max(found, guess / 16);  // at zero the tangent is upright
  }
}

PhasesWithHistory Microsegregation::advance(double enthalpy, double concentration,
                                            SolidHistory before) const {
  if (!alloy_.traps_solute()) return {diagram_.lever(enthalpy, concentration), {}};
  const double limit = before.primary_limit;

  // Liquid flushed poorer than the solid would make remelting enrich it and the state multivalued;
  // the excess is released instead. Beyond the eutectic there is no primary solid, whatever grains
  // have brought; the liquid beside it would never reach the eutectic, and never freeze.
  const double richest =
      concentration > alloy_.eutectic_concentration ? 0 : concentration * (1 - mixed_);
  const double mean = std::min(before.trapped / std::max(1 - limit, vanishing), richest);
  const double liquid = (concentration - mean * (1 - limit)) / storage(limit);
  if (liquid < alloy_.eutectic_concentration &&
      enthalpy < diagram_.enthalpy(alloy_.liquidus_of(liquid), limit))
    return freeze(enthalpy, concentration, limit, liquid);

  const Phases phases =
      diagram_.along({concentration - mean, mean, mixed_, 1 - mixed_}, enthalpy, concentration);
  const double new_limit = std::max(phases.liquid_fraction, phases.eutectic_fraction);
  return {phases, {mean * (1 - new_limit), new_limit}};
}

PhasesWithHistory Microsegregation::cooled_to(double temperature, double concentration,
                                              double unfrozen) const {
  const double margin = 1e-9;  // K: a temperature this near a plateau is on it
  const double liquidus = alloy_.liquidus_of(concentration);
  const double partition = alloy_.partition_coefficient;
  const double mixed = (alloy_.traps_solute() ? alloy_.solid_mixing : 1) * partition;

  // Closed form: C_l = C (b k + (1 - b k) g)^((k - 1)/(1 - b k)).
  const double last = std::max(temperature, alloy_.eutectic_temperature());
  const double liquid = (last - alloy_.melting_point) / alloy_.liquidus_slope;
  double limit = 1;
  if (last < liquidus - margin) {
    const double storage = std::pow(concentration / liquid, (1 - mixed) / (1 - partition));
    limit = std::clamp((storage - mixed) / (1 - mixed), 0.0, 1.0);
  }
  SolidHistory history;
  if (alloy_.traps_solute() && limit < 1) {
    const double richest =
        limit > 0 ? liquid : concentration * std::pow(mixed, (partition - 1) / (1 - mixed));
    history = {concentration - richest * (mixed + (1 - mixed) * limit), limit};
  }

  const double plateau = concentration > 0 ? alloy_.eutectic_temperature() : alloy_.melting_point;
  double fraction = limit;
  if (temperature < plateau + margin) fraction *= temperature < plateau - margin ? 0 : unfrozen;
  return advance(diagram_.enthalpy(temperature, fraction), concentration, history);
}

SolidHistory Microsegregation::history_of(double concentration, double liquid_concentration,
                                          double primary_limit) const {
  if (std::isnan(primary_limit)) {
    return cooled_to(alloy_.liquidus_of(liquid_concentration), concentration, 1).history;
  }
  const double mixed = alloy_.solid_mixing * alloy_.partition_coefficient;
  const double in_step = liquid_concentration * (mixed + (1 - mixed) * primary_limit);
  return {std::max(concentration - in_step, 0.0), primary_limit};
}

}  // namespace ingot
