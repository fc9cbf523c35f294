// The state of a cell from its enthalpy and concentration. It is written with selections rather
// than branches, and inline, so that loops over cells vectorize.
#pragma once

#include <cmath>

#include "alloy/closure.hpp"
#include "alloy/heat_content.hpp"

namespace ingot {

/// The liquid's concentration as the liquid fraction g varies at a fixed mixture concentration:
/// C_l = (n0 + n1 g) / (d0 + d1 g). Every microsegregation model takes this form within a step,
/// which is what keeps the equation for g quadratic.
struct LiquidPath {
  double n0, n1, d0, d1;
};

struct Phases {
  double temperature;
  double liquid_fraction;
  double liquid_concentration;
  double capacity;           ///< dH/dT
  double eutectic_fraction;  ///< the liquid fraction at which this cell reaches the eutectic
};

class PhaseDiagram : public HeatContent {
 public:
  explicit PhaseDiagram(const Alloy& alloy)
      : HeatContent(alloy),
        melting_(alloy.melting_point - reference_),
        slope_(alloy.liquidus_slope),
        partition_(alloy.partition_coefficient),
        eutectic_concentration_(alloy.eutectic_concentration),
        eutectic_(melting_ + slope_ * eutectic_concentration_) {}

  [[nodiscard]] double liquidus(double concentration) const {
    return reference_ + melting_ + slope_ * smaller(concentration, eutectic_concentration_);
  }

  [[nodiscard]] LiquidPath lever_path(double concentration) const {
    return {concentration, 0, partition_, 1 - partition_};
  }

  [[nodiscard]] Phases lever(double enthalpy, double concentration) const {
    return along(lever_path(concentration), enthalpy, concentration);
  }

  [[nodiscard, gnu::always_inline]] Phases along(const LiquidPath path, double enthalpy,
                                                 double concentration) const {
    return along(path, enthalpy, concentration, primary_root(path, enthalpy));
  }

  /// The same, given primary_root().
  [[nodiscard, gnu::always_inline]] Phases along(const LiquidPath path, double enthalpy,
                                                 double concentration, double root) const {
    const double richest = larger(concentration, eutectic_concentration_);
    const double liquidus = melting_ + slope_ * smaller(concentration, eutectic_concentration_);
    const double eutectic_fraction = unit_clamp((path.n0 - eutectic_concentration_ * path.d0) /
                                                (eutectic_concentration_ * path.d1 - path.n1));
    const double on_plateau = (enthalpy - ratio_ * eutectic_) * (1 / latent_at(eutectic_));
    const bool eutectic = (eutectic_fraction > 0 ? on_plateau : 2) <= eutectic_fraction;
    const double freezing = unit_clamp(eutectic ? on_plateau : root);
    const double fraction = enthalpy - latent_ >= liquidus ? 1 : freezing;

    const double storage = path.d0 + path.d1 * fraction;
    const double primary = (path.n0 + path.n1 * fraction) / storage;
    const double liquid = fraction >= 1 ? concentration : smaller(primary, richest);
    const double sensible = sensible_capacity(fraction);
    const double temperature = (enthalpy - latent_ * fraction) / sensible;

    // dH/dT = sensible + latent dg/dT, with dT/dg = m dC_l/dg.
    const double steepness = eutectic ? 0 : slope_ * (path.n1 - liquid * path.d1);
    const double release = latent_at(temperature) * storage;
    const double mushy = sensible + release / larger(steepness, release * (1 / plateau_capacity));
    const double capacity =
        smaller(fraction, 1 - liquidus_margin - fraction) > 0 ? mushy : sensible;
    return {reference_ + temperature, fraction, liquid, capacity, eutectic_fraction};
  }

  /// Putting t = t_m + m C_l(g) into H gives a g^2 + b g + c = 0. This is its larger root, in the
  /// form that has no cancellation for either sign of b.
  [[nodiscard, gnu::always_inline]] double primary_root(const LiquidPath path,
                                                        double enthalpy) const {
    const double p0 = melting_ * path.d0 + slope_ * path.n0;
    const double p1 = melting_ * path.d1 + slope_ * path.n1;
    const double a = p1 * (1 - ratio_) + latent_ * path.d1;
    const double b = p0 * (1 - ratio_) + p1 * ratio_ + latent_ * path.d0 - enthalpy * path.d1;
    const double c = p0 * ratio_ - enthalpy * path.d0;
    const double root = std::sqrt(larger(b * b - 4 * a * c, 0));
    return (b > 0 ? -2 * c : root - b) / (b > 0 ? b + root : 2 * a);
  }

 private:
  static double larger(double a, double b) { return a > b ? a : b; }
  static double smaller(double a, double b) { return a < b ? a : b; }
  static double unit_clamp(double value) { return smaller(larger(value, 0), 1); }

  [[nodiscard]] double latent_at(double above_reference) const {
    return latent_ + (1 - ratio_) * above_reference;
  }

  double melting_;
  double slope_;
  double partition_;
  double eutectic_concentration_;
  double eutectic_;
};

/// The mean concentration of the solid, from C = g C_l + (1 - g) C_s. A liquid cell reports the
/// first solid that it would form.
inline double solid_concentration(const Alloy& alloy, double concentration, double liquid_fraction,
                                  double liquid_concentration) {
  constexpr double least_solid = 1e-6;  // under this, the quotient below is mostly rounding
  if (liquid_fraction > 1 - least_solid) {
    const bool eutectic = concentration >= alloy.eutectic_concentration;
    return eutectic ? concentration : alloy.partition_coefficient * liquid_concentration;
  }
  return (concentration - liquid_fraction * liquid_concentration) / (1 - liquid_fraction);
}

}  // namespace ingot
