// What the stages need to know of a case.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>

#include "alloy/closure.hpp"
#include "alloy/material.hpp"
#include "grid/layout.hpp"
#include "scheme/schedule.hpp"
#include "scheme/variant.hpp"

namespace ingot {

struct Numerics {
  Variant scheme = large_step_scheme;
  bool second_order = false;   ///< else upwind convection
  bool minimal_model = false;  ///< the momentum equation with liquid-fraction factors
};

enum class Thermal { adiabatic, temperature, flux, exchange };

struct ThermalCondition {
  Thermal kind = Thermal::adiabatic;
  Schedule value;  ///< the wall's temperature, the flux into the metal, or the ambient temperature
  Schedule film;   ///< h of an exchange by convection
  Schedule emissivity;  ///< of an exchange by radiation
};

/// A rectangle of a wall. Its extent along the wall's own axis is ignored.
struct Patch {
  Point from, to;
  ThermalCondition thermal;
};

struct Wall {
  bool no_slip = true;
  bool mirrors = false;      ///< a symmetry plane: the real casting goes on beyond it
  ThermalCondition thermal;  ///< wherever no patch is
  std::vector<Patch> patches;
};

using Walls = std::array<Wall, 6>;

/// Calls `visit` with the condition of each wall and of each of its patches.
template <class AllWalls, class Visit>
void for_each_condition(AllWalls& walls, Visit visit) {
  for (auto& wall : walls) {
    visit(wall.thermal);
    for (auto& patch : wall.patches) visit(patch.thermal);
  }
}

/// The times of the corners of all wall tables, in order. There is always at least one.
inline std::vector<double> table_times(const Walls& walls) {
  std::vector<double> times;
  for_each_condition(walls, [&](const ThermalCondition& condition) {
    for (const Schedule* schedule : {&condition.value, &condition.film, &condition.emissivity}) {
      for (const auto& point : schedule->corners()) times.push_back(point[0]);
    }
  });
  std::sort(times.begin(), times.end());
  return times;
}

/// A value over the box. It may throw an Error, on one rank alone.
using Profile = std::function<double(const Point&)>;

struct InitialCondition {
  enum class Perturbation { none, centerline, random };
  double temperature = 0;  ///< with a profile, about its highest
  double unfrozen = 1;     ///< on an isothermal plateau, the share of it that is still liquid
  Profile temperature_profile, concentration_profile;  ///< empty where uniform
  Perturbation perturbation = Perturbation::none;
  double amplitude = 0;  ///< relative to the concentration; in kelvin for a pure metal
  std::uint64_t seed = 1;
};

struct Model {
  Material material;
  std::shared_ptr<const Closure> closure;
  Point gravity{};
  Walls walls;
  Numerics numerics;
};

}  // namespace ingot
