#include "alloy/freezing_curve.hpp"

#include <cmath>

namespace ingot {
namespace {

constexpr int curve_pieces = 24;

/// K. A plateau is a ramp this far to each side, so that a cell on it is half way whatever the
/// rounding.
constexpr double plateau_ramp = 1e-3;

// Most solid forms just under the liquidus, so the points crowd there.
TablePoints sample_curve(const Material& material, const Closure& closure) {
  const double liquidus = closure.landmarks().liquidus;
  const double solidus = closure.landmarks().solidus;
  TablePoints points = {{solidus - plateau_ramp, 0}};
  for (int piece = curve_pieces; piece > 0; --piece) {
    const double share = std::pow(static_cast<double>(piece) / curve_pieces, 3);
    const double temperature = std::lerp(liquidus, solidus + plateau_ramp, share);
    if (temperature < liquidus - plateau_ramp)
      points.push_back({temperature, nominal_fraction_at(material, closure, temperature)});
  }
  points.push_back({liquidus + plateau_ramp, 1});
  return points;
}

/// What becomes of a liquid fraction while that of the nominal alloy goes from `own` to `then`.
double in_proportion(double liquid_fraction, double own, double then, bool cools) {
  if (cools) return own > 0 ? liquid_fraction * std::clamp(then / own, 0.0, 1.0) : liquid_fraction;
  return own < 1 ? 1 - (1 - liquid_fraction) * std::clamp((1 - then) / (1 - own), 0.0, 1.0)
                 : liquid_fraction;
}

}  // namespace

double nominal_fraction_at(const Material& material, const Closure& closure, double temperature) {
  LoneCell cell(material.solutes);
  closure.cool_to(cell.cells(), 0, temperature, 1);
  return cell.liquid_fraction;
}

FreezingPoint nominal_point_at(const Material& material, const Closure& closure, double fraction) {
  LoneCell cell(material.solutes);
  return closure.at_fraction(cell.cells().as_const(), 0, fraction);
}

FreezingCurve::FreezingCurve(const Material& material, const Closure& closure)
    : fraction_(sample_curve(material, closure)) {}

double FreezingCurve::toward(double temperature, double liquid_fraction, double other) const {
  return in_proportion(liquid_fraction, fraction_(temperature), fraction_(other),
                       other < temperature);
}

double FreezingCurve::mean_toward(double temperature, double liquid_fraction, double other) const {
  const bool cools = other < temperature;
  if (liquid_fraction == (cools ? 0 : 1) || std::abs(other - temperature) < plateau_ramp)
    return liquid_fraction;
  const double mean =
      (fraction_.integral(other) - fraction_.integral(temperature)) / (other - temperature);
  return in_proportion(liquid_fraction, fraction_(temperature), mean, cools);
}

}  // namespace ingot
