#pragma once

#include "scheme/state.hpp"

namespace ingot {

/// The heat content of the cells that are not metal. Their enthalpy is in the metal's kelvin, so
/// one equation and one budget serve all. A cell that is outside has none, and passes none on.
class Moulds {
 public:
  Moulds(const RegionMap& regions, const Model& model);

  [[nodiscard]] double enthalpy(int region, double temperature) const {
    return heat_[region].enthalpy(temperature);
  }

  /// Finds their temperature and dH/dT from their enthalpy.
  void equilibrate(State& state, Field& capacity) const;

 private:
  const RegionMap& regions_;
  std::vector<SensibleHeat> heat_;
};

/// The least and the largest thermal diffusivity of the metal and the moulds.
std::array<double, 2> diffusivity_range(const Model& model);

}  // namespace ingot
