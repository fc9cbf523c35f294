#include "run/step_control.hpp"

#include <fmt/core.h>

#include <cmath>

#include "alloy/equilibrium.hpp"
#include "alloy/permeability.hpp"

namespace ingot {
namespace {

// The root-mean-square change allowed in a step, in units of the tolerance. Velocity is relative to
// its rms, temperature to its range, and concentration to the rms of C - C0. The last is the
// tightest because the error of the final field was measured to follow it most closely.
constexpr double velocity_allowance = 3;
constexpr double temperature_allowance = 1.0 / 3;
constexpr double fraction_allowance = 1.0 / 5;
constexpr double concentration_allowance = 1.0 / 8;

/// In the published scheme, the pressure in mush lags by dt times the drag, in steps. This bounds
/// the change in liquid fraction over that lag; it gives about the paper's 5 ms on its Example 1.
constexpr double lag_allowance = 1.0 / 20;

/// Velocity jumps when a face closes, however short the step. So that chasing such a jump cannot
/// shrink the step to nothing, velocity asks for none under this times the tolerance and the time.
constexpr double least_flow_step = 1e-4;

/// Flow that has moved the melt by less than this share of the box, and segregation of less than
/// this share of C0, need not be followed closely.
constexpr double negligible = 0.01;

}  // namespace

StepControl::StepControl(const Case& input)
    : tolerance_(input.time.tolerance),
      length_(input.domain.longest_side()),
      temperature_floor_(1e-3 * PhaseDiagram(input.model.alloy).latent()),
      nominal_concentration_(input.model.alloy.concentration),
      start_temperature_(input.initial.temperature),
      cell_diffusion_time_(std::pow(input.domain.narrowest_cell(), 2) /
                           input.model.alloy.thermal_diffusivity()),
      lagging_drag_(input.model.numerics.large_step || input.model.gravity == Point{}
                        ? 0
                        : DarcyDrag(input.model.alloy)(0.5)),
      corners_(table_times(input.model.walls)) {}

double StepControl::first_step() const { return tolerance_ * cell_diffusion_time_; }

double StepControl::strain(const Diagnostics& after, double time, double dt) const {
  const double speed = after.rms_speed + negligible * length_ / time;
  const double range = std::max(after.temperature_max, start_temperature_) -
                       std::min(after.temperature_min, start_temperature_) + temperature_floor_;
  const double segregation = after.rms_excess + negligible * nominal_concentration_ + 1e-300;
  const double flow =
      std::min(after.velocity_change / (velocity_allowance * speed), dt / (least_flow_step * time));
  const double lag = dt * lagging_drag_ * after.fraction_change / (lag_allowance * tolerance_);
  const double change =
      std::max({flow, after.temperature_change / (temperature_allowance * range),
                after.fraction_change / fraction_allowance,
                after.concentration_change / (concentration_allowance * segregation)});
  return std::max(change / tolerance_, std::sqrt(lag));  // the lag grows as the step squared
}

double StepControl::next_step(double planned, double taken, double strain) {
  const double ideal = taken / std::max(strain, 1e-30);
  const double factor = std::clamp(std::pow(ideal / planned, 0.3), 0.5, 1.2);
  return planned * factor;
}

double StepControl::next_corner(double time) const {
  const auto corner = std::upper_bound(corners_.begin(), corners_.end(), time * (1 + 1e-9));
  if (corner == corners_.end()) return never;
  return *corner;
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
