#include "time/field_scales.hpp"

#include <cmath>

#include "time/bounds.hpp"

namespace ingot {
namespace {

/// A speed under this share of the thermal diffusivity over the box's size may be rounding.
constexpr double rounding_peclet = 1e-10;

/// The flow jumps wherever grains lock. One that is far slower than they fall does not place them.
constexpr double slip_share = 0.1;

double speed_of_grains(const Model& model) {
  if (!model.grains) return 0;
  return model.grains->terminal_speed(model.grains->diameter(model.grains->data().packing / 2, 1));
}

}  // namespace

FieldScales::FieldScales(const Model& model, const Domain& casting)
    : latent(model.material.heat.latent()),
      length(casting.longest_side()),
      diffusion_time(box_diffusion_time(model, casting)),
      solutes_(model.material.solutes),
      pull_(model.pull),
      slip_(slip_share * speed_of_grains(model)) {}

double FieldScales::temperature_range(const Diagnostics& now, const Clock& clock) const {
  return std::max(now.temperature_max, clock.initial_temperatures[1]) -
         std::min(now.temperature_min, clock.initial_temperatures[0]) + least_range_share * latent;
}

double FieldScales::temperature_change(const Diagnostics& now, const Clock& clock) const {
  const double whole = std::max(now.hottest(), clock.initial_extremes[1]) -
                       std::min(now.coldest(), clock.initial_extremes[0]) +
                       least_range_share * latent;
  return std::max(now.temperature_change / temperature_range(now, clock),
                  now.mould_temperature_change / whole);
}

double FieldScales::of_segregation(const Composition& amounts, const Diagnostics& now) const {
  double share = 0;
  for (std::size_t n = 0; n < solutes_.size(); ++n) {
    share = std::max(share, amounts[n] / (now.solutes[n].rms_excess +
                                          negligible * solutes_[n].concentration + vanishing));
  }
  return share;
}

double FieldScales::solute_change(const Diagnostics& now) const {
  Composition changes{};
  std::ranges::transform(now.solutes, changes.begin(), &SoluteMeasures::change);
  return of_segregation(changes, now);
}

double FieldScales::disturbance_growth(const Trial& trial) const {
  const double rounding = rounding_peclet * length / diffusion_time;
  const double gain = trial.after.rms_speed - trial.before.rms_speed - rounding;
  const double most = trial.step.dt * trial.report.overturning.feedback_rate;
  return std::clamp(gain / (trial.after.rms_speed + rounding), 0.0, most);
}

double FieldScales::speed(const Diagnostics& now, double time) const {
  return now.rms_speed + pull_ + slip_ + negligible * length / std::min(time, diffusion_time);
}

double box_diffusion_time(const Model& model, const Domain& box) {
  return std::pow(box.longest_side(), 2) / model.material.thermal_diffusivity;
}

}  // namespace ingot
