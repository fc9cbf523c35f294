#pragma once

#include <string>

#include "grid/grid.hpp"
#include "scheme/settings.hpp"

namespace ingot {

using NamedFields = std::vector<std::pair<std::string, Field*>>;

/// The casting at one instant. Between steps, the ghosts are current of all fields that stencils
/// read: velocity, pressure, temperature, liquid fraction and liquid concentration.
struct State {
  State(const Layout& layout, const Closure& closure);

  FaceField velocity;  ///< superficial, m/s
  Field pressure;      ///< over density, and without the part that Buoyancy holds back
  Field enthalpy;      ///< in kelvin; see HeatContent
  Field concentration;
  Field temperature;
  Field liquid_fraction;
  Field liquid_concentration;
  std::vector<std::pair<std::string, Field>> history;  ///< what the closure remembers, by name

  /// The scalars, as a closure takes them.
  [[nodiscard]] Cells cells();
  [[nodiscard]] ConstCells cells() const;

  [[nodiscard]] NamedFields fields();
  void exchange_ghosts(const Grid& grid);
};

/// The last solution of each equation, which is the next step's first guess.
struct Increments {
  explicit Increments(const Layout& layout);

  FaceField velocity;
  Field pressure, liquid_concentration, temperature;

  [[nodiscard]] NamedFields fields();
};

/// Scatters the bits of a number (the SplitMix64 finalizer).
constexpr std::uint64_t mix_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

}  // namespace ingot
