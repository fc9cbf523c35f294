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
  /// Those from which the next step is predicted, when this is the state before the present one.
  [[nodiscard]] NamedFields trend_fields();
  void exchange_ghosts(const Grid& grid);
};

/// The states that the stages of one step work with.
struct States {
  const State& old;
  /// Where they take what they do not solve for: the old state, or at second order the predicted
  /// one.
  const State& lagged;
  /// It arrives predicted, and each stage replaces its own fields.
  State& next;
};

/// Scatters the bits of a number (the SplitMix64 finalizer).
constexpr std::uint64_t mix_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

}  // namespace ingot
