#include "scheme/film_law.hpp"

#include <cmath>

#include "alloy/alloy.hpp"

namespace ingot {
namespace {

constexpr double stefan_boltzmann = 5.670374419e-8;

// The heat on the two sides of a surface is balanced to this share. That takes a few iterations;
// the limit only guards against values that are not finite.
constexpr double balance_accuracy = 1e-12;
constexpr int most_balancings = 100;

/// The root between 0 and 1 of a function that is -1 at 0 and not negative at 1 (the Illinois
/// method).
template <class Function>
double root_of(Function function) {
  std::array<double, 2> other = {0, -1};
  std::array<double, 2> last = {1, function(1)};
  for (int n = 0; n < most_balancings && std::abs(last[1]) > balance_accuracy; ++n) {
    const double place = (other[0] * last[1] - last[0] * other[1]) / (last[1] - other[1]);
    const double value = function(place);
    other = value * last[1] < 0 ? last : std::array{other[0], other[1] / 2};
    last = {place, value};
  }
  return last[0];
}

}  // namespace

double rate_over(const Step& step, const Schedule& table) {
  const double mean = table.mean(step.time, step.dt);
  if (!step.second_order) return mean;
  const double last_dt = step.dt / step.growth;
  const double last_mean = table.mean(step.time - last_dt, last_dt);
  return last_mean + (mean - last_mean) / step.implicit_share();
}

FilmLaw::FilmLaw(const Film& film, const Step& step)
    : film_(film),
      h_(std::max(rate_over(step, film.h), 0.0)),
      emissivity_(std::max(rate_over(step, film.emissivity), 0.0)) {}

double FilmLaw::conductance(const Side& near, const Side& far, double liquid_fraction,
                            double area_share) const {
  const double h = area_share * h_ * film_.h.by_fraction(liquid_fraction);
  const double radiance =
      area_share * stefan_boltzmann * emissivity_ * film_.emissivity.by_fraction(liquid_fraction);
  const double resistance = near.resistance + far.resistance;
  // `share` is the part of the whole difference in temperature that lies across the film.
  const auto coefficient = [&](double share) {
    const double flux = (1 - share) * (near.temperature - far.temperature) / resistance;
    const double surface = near.temperature - flux * near.resistance;
    const double one = std::max(surface - absolute_zero, 0.0);
    const double other = std::max(far.temperature + flux * far.resistance - absolute_zero, 0.0);
    return h * film_.h.by_temperature(surface) + radiance *
                                                     film_.emissivity.by_temperature(surface) *
                                                     (one * one + other * other) * (one + other);
  };
  const auto imbalance = [&](double share) {
    return share * (coefficient(share) * resistance + 1) - 1;
  };
  const double found =
      coefficient(radiance > 0 || film_.follows_temperature() ? root_of(imbalance) : 1);
  return found / (1 + found * resistance);
}

}  // namespace ingot
