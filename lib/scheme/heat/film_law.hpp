#pragma once

#include "alloy/freezing_curve.hpp"
#include "scheme/conditions.hpp"
#include "scheme/step.hpp"

namespace ingot {

/// The rate with which a step's formula integrates a table exactly: its mean over the step, less
/// what the formula carries on from the step before.
double rate_over(const Step& step, const Schedule& table);

/// W/(m2 K): the most that a film ever passes, from a surface at `temperature` to cold
/// surroundings.
double largest_coefficient(const Film& film, double temperature);

/// A Film during one step.
class FilmLaw {
 public:
  /// What lies behind a surface of the film: a temperature, beyond a resistance in m2 K/W.
  struct Side {
    double temperature, resistance;
  };

  /// The cell under the near surface. With a curve, the surface has a liquid fraction of its own.
  struct Phase {
    double liquid_fraction;
    const FreezingCurve* curve;
  };

  FilmLaw(const Film& film, const Step& step);

  /// W/(m2 K) from one side to the other, once the two surfaces have the temperatures at which
  /// the film passes what is conducted to it. Its tables see the `near` surface. `area_share` is
  /// the true area for each unit of the face's.
  [[nodiscard]] double conductance(const Side& near, const Side& far, const Phase& phase,
                                   double area_share) const;

 private:
  const Film& film_;
  double h_, emissivity_;  ///< the factors of time
};

}  // namespace ingot
