#include "alloy/alloy.hpp"

#include <cmath>

namespace ingot {

std::vector<SoluteData> Alloy::solutes() const {
  if (!named_solutes.empty()) return named_solutes;
  return {{"", concentration, partition_coefficient, liquidus_slope, solutal_expansion,
           liquid_diffusivity, solid_mixing}};
}

double Alloy::liquidus() const {
  if (freezing == Freezing::linear_binary) return liquidus_of(concentration);
  if (freezing == Freezing::path) return path.front().temperature;
  if (freezing == Freezing::diagram) {
    TablePoints line;
    for (const TieLine& tie : diagram) line.push_back({tie.liquid, tie.temperature});
    std::ranges::sort(line);
    return interpolate(line, concentration);
  }
  double temperature = melting_point;
  for (const SoluteData& solute : named_solutes)
    temperature += solute.liquidus_slope * solute.concentration;
  return std::max(temperature, given_eutectic.value_or(temperature));
}

double Alloy::solidus() const {
  if (concentration == 0) return melting_point;
  if (solid_mixing == 0) return eutectic_temperature();
  // The last liquid has C_l = C0 (b k)^((k - 1)/(1 - b k)), with b the solid mixing.
  const double mixed = solid_mixing * partition_coefficient;
  return liquidus_of(concentration * std::pow(mixed, (partition_coefficient - 1) / (1 - mixed)));
}

}  // namespace ingot
