#include "scheme/heat/film_law.hpp"

#include <cmath>

#include "alloy/alloy.hpp"
#include "alloy/roots.hpp"

namespace ingot {
namespace {

constexpr double stefan_boltzmann = 5.670374419e-8;

/// The heat on the two sides of a surface is balanced to this share.
constexpr double balance_accuracy = 1e-12;

}  // namespace

double rate_over(const Step& step, const Schedule& table) {
  const double mean = table.mean(step.time, step.dt);
  if (!step.second_order) return mean;
  const double last_dt = step.dt / step.growth;
  const double last_mean = table.mean(step.time - last_dt, last_dt);
  return last_mean + (mean - last_mean) / step.implicit_share();
}

double largest_coefficient(const Film& film, double temperature) {
  const auto largest = [](const Coefficient& coefficient) {
    double most = 0;
    for (const auto& [time, value] : coefficient.points) most = std::max(most, value);
    return most * coefficient.by_temperature.largest() * coefficient.by_fraction.largest();
  };
  return largest(film.h) +
         largest(film.emissivity) * stefan_boltzmann * std::pow(temperature - absolute_zero, 3);
}

FilmLaw::FilmLaw(const Film& film, const Step& step)
    : film_(film),
      h_(std::max(rate_over(step, film.h), 0.0)),
      emissivity_(std::max(rate_over(step, film.emissivity), 0.0)) {}

double FilmLaw::conductance(const Side& near, const Side& far, const Phase& phase,
                            double area_share) const {
  const double h = area_share * h_;
  const double radiance = area_share * stefan_boltzmann * emissivity_;
  const FreezingCurve* curve = film_.follows_fraction() ? phase.curve : nullptr;
  const double resistance = near.resistance + far.resistance;
  // `share` is the part of the whole difference in temperature that lies across the film.
  const auto coefficient = [&](double share) {
    const double flux = (1 - share) * (near.temperature - far.temperature) / resistance;
    const double surface = near.temperature - flux * near.resistance;
    const double one = std::max(surface - absolute_zero, 0.0);
    const double other = std::max(far.temperature + flux * far.resistance - absolute_zero, 0.0);
    const double fraction = curve != nullptr
                                ? curve->toward(near.temperature, phase.liquid_fraction, surface)
                                : phase.liquid_fraction;
    const auto factor = [&](const Coefficient& tables) {
      return tables.by_temperature(surface) * tables.by_fraction(fraction);
    };
    return h * factor(film_.h) +
           radiance * factor(film_.emissivity) * (one * one + other * other) * (one + other);
  };
  const auto imbalance = [&](double share) {
    return share * (coefficient(share) * resistance + 1) - 1;
  };
  double found = coefficient(1);
  if (radiance > 0 || film_.follows_temperature()) {
    const double guess = 1 / (found * resistance + 1);
    found = coefficient(
        root_near(imbalance, guess, guess * (1 - guess) / 16, {0, 1}, balance_accuracy));
  }
  return found / (1 + found * resistance);
}

}  // namespace ingot
