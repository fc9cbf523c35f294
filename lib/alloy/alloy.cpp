#include "alloy/alloy.hpp"

#include <cmath>

namespace ingot {

double Alloy::solidus() const {
  if (concentration == 0) return melting_point;
  if (solid_mixing == 0) return eutectic_temperature();
  // The last liquid has C_l = C0 (b k)^((k - 1)/(1 - b k)), with b the solid mixing.
  const double mixed = solid_mixing * partition_coefficient;
  return liquidus_of(concentration * std::pow(mixed, (partition_coefficient - 1) / (1 - mixed)));
}

}  // namespace ingot
