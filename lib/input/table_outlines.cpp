#include "input/keys.hpp"
#include "input/sections.hpp"

namespace ingot {
namespace {

Bounds extent_of(const Schedule& schedule, Bounds extent) {
  for (const auto& [time, value] : schedule.points) {
    extent = {std::min(extent.low, value), std::max(extent.high, value)};
  }
  return extent;
}

// What a table may leave out of its outline, in units of the tolerance times its scale: always, and
// if it is within the table's noise. Either way each step gets the table's exact mean.
constexpr double unfelt_departure = 0.25;
constexpr double largest_noise = 12;

}  // namespace

void outline_tables(Walls& walls, double initial_temperature, double tolerance) {
  const auto is_temperature = [](const ThermalCondition& condition) {
    return condition.kind == Thermal::temperature || condition.kind == Thermal::exchange;
  };
  Bounds temperatures = {initial_temperature, initial_temperature};
  for_each_condition(walls, [&](const ThermalCondition& condition) {
    if (is_temperature(condition)) temperatures = extent_of(condition.value, temperatures);
  });
  for_each_condition(walls, [&](ThermalCondition& condition) {
    for (Schedule* schedule : {&condition.value, &condition.film, &condition.emissivity}) {
      const Bounds scale = schedule == &condition.value && is_temperature(condition)
                               ? temperatures
                               : extent_of(*schedule, {0, 0});
      const double unit = tolerance * (scale.high - scale.low);
      schedule->find_outline(unfelt_departure * unit, largest_noise * unit);
    }
  });
}

}  // namespace ingot
