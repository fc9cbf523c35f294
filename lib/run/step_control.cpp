#include "run/step_control.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <limits>

#include "alloy/permeability.hpp"

namespace ingot {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
double tune(const char* name, double value) { const char* s = getenv(name); return s ? atof(s) : value; }

}  // namespace

StepControl::StepControl(const Case& input)
    : tolerance_(input.time.tolerance),
      max_step_(input.time.max_step.value_or(never)),
      length_(input.domain.longest_side()),
      latent_(input.model.alloy.latent_heat / input.model.alloy.specific_heat.liquid),
      nominal_concentration_(input.model.alloy.concentration),
      start_temperature_(input.initial.temperature),
      cell_diffusion_time_(std::pow(input.domain.narrowest_cell(), 2) / input.model.alloy.thermal_diffusivity()),
      drag_limit_(never) {
  for_each_condition(input.model.walls, [&](const ThermalCondition& condition) {
    for (const Schedule* schedule : {&condition.value, &condition.film, &condition.emissivity}) {
      for (const auto& point : schedule->points) corners_.push_back(point[0]);
    }
  });
  std::sort(corners_.begin(), corners_.end());
}

double StepControl::first_step() const {
  return std::min(tolerance_ * cell_diffusion_time_, max_step_);
}

double StepControl::strain(const Diagnostics& after, double time) const {
  static const double a = tune("TA", 1), b = tune("TB", 3), c = tune("TC", 5), d = tune("TD", 3), e = tune("TE", 0.01);
  const double slow = e * length_ / time;
  const double flow = a * after.velocity_change / (after.rms_speed + slow);
  const double spread = std::max(after.temperature_max, start_temperature_) - std::min(after.temperature_min, start_temperature_);
  const double heat = b * after.temperature_change / (spread + 1e-3 * latent_);
  const double phase = c * after.fraction_change;
  const double solute = d * after.concentration_change / (after.rms_excess + 0.01 * nominal_concentration_ + 1e-300);
  if (getenv("TV")) fmt::print("S {:.4g} {:.3g} {:.3g} {:.3g} {:.3g}\n", time, flow / tolerance_, heat / tolerance_, phase / tolerance_, solute / tolerance_);
  return std::max({flow, heat, phase, solute}) / tolerance_;
}

double StepControl::next_step(double planned, double taken, double strain) const {
  const double ideal = taken / std::max(strain, 1e-30);
  const double factor = std::clamp(std::pow(ideal / planned, 0.3), 0.5, 1.2);
  return std::min(planned * factor, max_step_);
}

double StepControl::next_corner(double time) const {
  const auto corner = std::upper_bound(corners_.begin(), corners_.end(), time * (1 + 1e-9));
  return corner == corners_.end() ? never : *corner;
}

double step_toward(double time, double target, double planned, bool fixed) {
  const double left = target - time;
  if (left <= planned * (1 + 1e-5)) return left;
  return fixed || left > 3 * planned ? planned : left / std::ceil(left / planned);
}

double next_multiple(double time, std::optional<double> interval) {
  if (!interval) return never;
  // Rounded to 15 digits, so that three times 0.1 s is 0.3 s.
  return std::stod(fmt::format("{:.15g}", (std::floor(time / *interval + 1e-7) + 1) * *interval));
}

}  // namespace ingot
