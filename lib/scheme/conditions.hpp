// How heat crosses a wall, the surface of a region, or a gap between two regions.
#pragma once

#include <optional>

#include "geometry/point.hpp"
#include "scheme/schedule.hpp"

namespace ingot {

/// h or an emissivity: the product of three tables, of which at most one varies.
struct Coefficient : Schedule {
  Table by_temperature{1};  ///< that of the surface
  Table by_fraction{1};     ///< the liquid fraction of that surface
};

/// Convection and grey radiation, side by side.
struct Film {
  Coefficient h, emissivity;

  [[nodiscard]] bool follows_fraction() const {
    return h.by_fraction.varies() || emissivity.by_fraction.varies();
  }
  [[nodiscard]] bool follows_temperature() const {
    return h.by_temperature.varies() || emissivity.by_temperature.varies() || follows_fraction();
  }
};

enum class Thermal { adiabatic, temperature, flux, exchange };

struct ThermalCondition {
  Thermal kind = Thermal::adiabatic;
  Schedule value;  ///< the wall's temperature, the flux inward, or the ambient temperature
  Film film;       ///< of an exchange
};

/// Whether a condition ever draws heat from metal at `temperature`.
bool can_cool(const ThermalCondition& condition, double temperature);

/// Whether melt of the nominal composition may cross a wall, and how hot it enters.
struct Inlet {
  bool open = false;
  std::optional<double> temperature{};  ///< empty for that at which the metal was poured
};

/// A rectangle of a wall. Its extent along the wall's own axis is ignored.
struct Patch {
  Point from, to;
  ThermalCondition thermal;
  Inlet inlet{};
};

struct Wall {
  bool no_slip = true;
  bool mirrors = false;      ///< a symmetry plane: the real casting goes on beyond it
  ThermalCondition thermal;  ///< wherever no patch is
  Inlet inlet;               ///< the same
  std::vector<Patch> patches;
};

using Walls = std::array<Wall, 6>;

/// A gap, wherever a region of one side touches one of the other.
struct Interface {
  std::array<std::vector<int>, 2> sides;  ///< the film sees the surface of the first
  Film film;
};

}  // namespace ingot
