#include "scheme/conditions.hpp"

#include <algorithm>

namespace ingot {

bool can_cool(const ThermalCondition& condition, double temperature) {
  const auto ever = [](const Schedule& schedule, auto test) {
    return std::any_of(schedule.points.begin(), schedule.points.end(),
                       [&](const auto& point) { return test(point[1]); });
  };
  const auto positive = [](double value) { return value > 0; };
  const double limit = condition.kind == Thermal::flux ? 0 : temperature;
  const bool cold =
      condition.value.rate < 0 || ever(condition.value, [&](double v) { return v < limit; });
  if (condition.kind == Thermal::exchange) {
    return cold && (ever(condition.film.h, positive) || ever(condition.film.emissivity, positive));
  }
  return cold && condition.kind != Thermal::adiabatic;
}

}  // namespace ingot
