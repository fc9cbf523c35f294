// Everything in which the two schemes differ. The stages read these numbers, and do not know which
// scheme they serve. docs/model.md has the reason for each.
#pragma once

#include <array>
#include <limits>

namespace ingot {

struct Variant {
  /// What step 6 takes for dH/dT.
  enum class Capacity { sensible, equilibrium };

  int order;  ///< in time, where the solution is smooth
  // Step 1
  double held_back_layers;  ///< the share of each layer's mean buoyancy that is left out
  std::array<double, 2>
      layer_stiffening;  ///< inertia added for each (N dt)^2 of a stable layer, at each order
  double inertia_per_crossing;  ///< and for each crossing of the box in a step
  // Steps 2 and 3
  double weighted_mobility;  ///< 1 if the correction feels drag and viscosity, 0 if inertia alone
  double viscous_pressure;   ///< the share of -nu div u* that is added to the pressure
  double second_flow_pass;   ///< steps 1 to 3 are repeated past this share of the viscous time
  // Steps 6 to 8
  Capacity capacity;
  int most_heat_passes;
};

inline constexpr Variant published_scheme = {
    .order = 1,
    .held_back_layers = 0,
    .layer_stiffening = {0, 0},
    .inertia_per_crossing = 0,
    .weighted_mobility = 0,
    .viscous_pressure = 0,
    .second_flow_pass = std::numeric_limits<double>::infinity(),
    .capacity = Variant::Capacity::sensible,
    .most_heat_passes = 1};

inline constexpr Variant large_step_scheme = {
    .order = 2,
    .held_back_layers = 1,
    // Newmark's average-acceleration rule, and what implicit buoyancy would give. With the second,
    // an undamped wave can gain 0.3% a step, which is less than upwinding takes.
    .layer_stiffening = {0.25, 1},
    .inertia_per_crossing =
        10,  // at a Prandtl number of 0.004, about 3 was the least that was stable
    .weighted_mobility = 1,
    .viscous_pressure = 1,
    .second_flow_pass = 0.5,
    .capacity = Variant::Capacity::equilibrium,
    .most_heat_passes = 30};

}  // namespace ingot
