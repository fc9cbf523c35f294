#include "observe/microporosity.hpp"

#include <cmath>

#include "alloy/freezing_curve.hpp"

namespace ingot {
namespace {

constexpr double pore_pressure_drop = 1.01e5;  // Pa
/// The freezing curve is followed down to this liquid fraction, in steps of this share of it.
constexpr double least_fed_fraction = 1e-5;
constexpr double fed_fraction_step = 0.01;
/// Liquid that freezes within this many kelvin does so on a plateau.
constexpr double plateau_width = 1e-6;

}  // namespace

Microporosity::Microporosity(const Material& material, const Closure& closure, double isotherm)
    : shrinkage_(material.packing - 1),
      range_(closure.landmarks().liquidus - closure.landmarks().solidus),
      viscosity_(material.density * material.kinematic_viscosity *
                 material.relative_viscosity(isotherm)) {
  if (shrinkage_ <= 0 || range_ <= plateau_width) return;
  const double solidus = closure.landmarks().solidus;
  descend(material, closure, {closure.landmarks().liquidus, 1},
          {solidus, nominal_fraction_at(material, closure, solidus)});
}

// Ny*^2 is the integral of 180 (1 - g)^2 / g^2 over the share of the freezing range that is passed.
void Microporosity::descend(const Material& material, const Closure& closure, Point hot,
                            Point cold) {
  if (hot.liquid_fraction < least_fed_fraction) return;
  const double drop = hot.temperature - cold.temperature;
  if (drop > plateau_width &&
      cold.liquid_fraction < (1 - fed_fraction_step) * hot.liquid_fraction) {
    const double between = hot.temperature - drop / 2;
    const Point middle = {between, nominal_fraction_at(material, closure, between)};
    descend(material, closure, hot, middle);
    return descend(material, closure, middle, cold);
  }
  const double liquid = (hot.liquid_fraction + cold.liquid_fraction) / 2;
  const double resistance = 180 * std::pow((1 - liquid) / liquid, 2) * drop / range_;
  numbers_.push_back(std::sqrt(numbers_.back() * numbers_.back() + resistance));
  fractions_.push_back(cold.liquid_fraction);
}

// Ny* = G spacing sqrt(dP / (mu b dT R)). Past the end of the table, the last liquid is fed.
double Microporosity::operator()(double gradient, double cooling_rate, double arm_spacing) const {
  if (std::isnan(gradient + cooling_rate)) return NAN;
  if (numbers_.size() == 1) return 0;
  if (cooling_rate <= 0) return NAN;
  const double number =
      gradient * arm_spacing *
      std::sqrt(pore_pressure_drop / (viscosity_ * shrinkage_ * range_ * cooling_rate));
  const auto above = std::upper_bound(numbers_.begin() + 1, numbers_.end(), number);
  if (above == numbers_.end()) return 0;
  const auto row = above - numbers_.begin();
  const double unfed = std::lerp(fractions_[row - 1], fractions_[row],
                                 (number - above[-1]) / (above[0] - above[-1]));
  return unfed * shrinkage_ / (1 + shrinkage_);
}

}  // namespace ingot
