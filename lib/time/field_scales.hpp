#pragma once

#include "input/case.hpp"
#include "time/clock.hpp"
#include "time/trial.hpp"

namespace ingot {

/// What the change or the error of each field is held against.
class FieldScales {
 public:
  /// Flow that has moved the melt by less than this share of the box, and segregation of less than
  /// this share of C0, need not be followed closely.
  static constexpr double negligible = 0.01;

  FieldScales(const Model& model, const Domain& casting);

  [[nodiscard]] double temperature_range(const Diagnostics& now, const Clock& clock) const;
  /// As a share of the metal's own range or, for the moulds, of the whole.
  [[nodiscard]] double temperature_change(const Diagnostics& now, const Clock& clock) const;
  /// The largest over the solutes, each as a share of its own segregation.
  [[nodiscard]] double of_segregation(const Composition& amounts, const Diagnostics& now) const;
  [[nodiscard]] double solute_change(const Diagnostics& now) const;
  /// For a run that has lasted `time`.
  [[nodiscard]] double speed(const Diagnostics& now, double time) const;
  /// The share by which the flow in a top-heavy melt has grown, however slow it still is.
  [[nodiscard]] double disturbance_growth(const Trial& trial) const;

  double latent;          ///< in kelvin
  double length;          ///< the longest side of the casting
  double diffusion_time;  ///< of heat along it

 private:
  std::vector<SoluteData> solutes_;
  double pull_;
  double slip_;  ///< the part of the speed scale that is due to grains
};

/// The time that heat takes to diffuse along the longest side of a box of the metal.
double box_diffusion_time(const Model& model, const Domain& box);

}  // namespace ingot
