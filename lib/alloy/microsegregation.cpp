#include "alloy/microsegregation.hpp"

namespace ingot {
namespace {

/// Scheil's solid takes no solute in step with the liquid. A trace keeps the last liquid finite.
constexpr double least_mixing = 1e-12;

}  // namespace

PhasesWithHistory Microsegregation::advance(double enthalpy, double concentration,
                                            SolidHistory before) const {
  if (!alloy_.traps_solute()) return {diagram_.lever(enthalpy, concentration), {}};
  const double partition = alloy_.partition_coefficient;
  const double mixed = std::max(alloy_.solid_mixing * partition, least_mixing);
  const double trapping = partition - mixed;
  const double limit = before.primary_limit;

  // Liquid flushed poorer than the solid would make remelting enrich it and the state multivalued;
  // the excess is released instead.
  const double mean =
      std::min(before.trapped / std::max(1 - limit, vanishing), concentration * (1 - mixed));
  const double trapped = mean * (1 - limit);
  const double liquid = (concentration - trapped) / (mixed + (1 - mixed) * limit);
  const bool freezing = liquid < alloy_.eutectic_concentration &&
                        enthalpy < diagram_.enthalpy(alloy_.liquidus_of(liquid), limit);
  const LiquidPath path =
      freezing ? LiquidPath{concentration - trapped, 0, mixed + trapping * limit, 1 - partition}
               : LiquidPath{concentration - mean, mean, mixed, 1 - mixed};

  const Phases phases = diagram_.along(path, enthalpy, concentration);
  const double new_limit = std::max(phases.liquid_fraction, phases.eutectic_fraction);
  const double new_trapped =
      freezing ? trapped + trapping * phases.liquid_concentration * (limit - new_limit)
               : mean * (1 - new_limit);
  return {phases, {new_trapped, new_limit}};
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
