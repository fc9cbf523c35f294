#include "scheme/flow/overturning.hpp"

#include <cmath>
#include <numbers>

namespace ingot {
namespace {

constexpr double pi = std::numbers::pi;

/// Onset in a layer with no, one and two no-slip plates (Chandrasekhar).
constexpr std::array critical_rayleigh = {657.5, 1100.7, 1707.8};

/// Square rolls without wall friction would set in at this Rayleigh number.
constexpr double square_roll_rayleigh = 8 * pi * pi * pi * pi;

/// The estimate is rough, so runs count from this share of onset.
constexpr double near_onset = 0.5;

/// A layer with more drag than at this liquid fraction is as good as solid. Capping it there keeps
/// differences of the integrated drag clear of rounding.
constexpr double least_fraction = 0.01;

double onset_between(const Walls& walls, int axis) {
  return critical_rayleigh[(walls[2 * axis].no_slip ? 1 : 0) +
                           (walls[2 * axis + 1].no_slip ? 1 : 0)];
}

}  // namespace

OverturningEstimate::OverturningEstimate(const RegionMap& regions, const Model& model, int axis)
    : domain_(regions.casting()),
      material_(model.material),
      axis_(axis),
      gravity_(model.gravity[axis]),
      wall_friction_(onset_between(walls_of_casting(regions, model), axis) / square_roll_rayleigh),
      drag_below_(domain_.cells(axis)) {
  for (int other = 0; other < domain_.dim; ++other) {
    if (other != axis && domain_.cells(other) > 1) width_ = std::max(width_, domain_.length(other));
  }
}

// A roll of wavenumber k grows at the rate s of (s + alpha k^2)(s + friction) = drive.
void OverturningEstimate::weigh_run(double depth, double density_rise, double drag,
                                    Overturning& worst) const {
  const double across = std::pow(pi / std::min(depth, width_), 2);
  const double k2 = across + std::pow(pi / depth, 2);
  const double drive = -gravity_ * density_rise * across / k2;
  const double conduction = material_.thermal_diffusivity * k2;
  const double friction = wall_friction_ * material_.kinematic_viscosity * k2 + drag;
  const double criticality = drive / (conduction * friction);
  if (!(criticality > near_onset)) return;
  const double root = std::sqrt(std::pow(conduction - friction, 2) + 4 * drive);
  const double growth = 2 * (drive - conduction * friction) / (root + conduction + friction);
  if (criticality > worst.criticality) {
    worst.criticality = criticality;
    worst.depth = depth;
  }
  worst.growth_rate = std::max(worst.growth_rate, growth);
  worst.feedback_rate = std::max(worst.feedback_rate, drive / root);
}

Overturning OverturningEstimate::operator()(std::span<const double> density,
                                            std::span<const double> liquid_fraction) {
  Overturning worst;
  if (width_ == 0) return worst;
  const auto drag = [&](int i) {
    return material_.drag(std::max(liquid_fraction[i], least_fraction)) /
           material_.permeability_factor[axis_];
  };
  const int count = domain_.cells(axis_);
  const auto centre = [&](int i) { return domain_.centre(axis_, i); };
  for (int i = 1; i < count; ++i) {
    drag_below_[i] = drag_below_[i - 1] + (centre(i) - centre(i - 1)) * (drag(i - 1) + drag(i)) / 2;
  }
  // Runs of all sizes, a third apart, each at a few places within its own length.
  for (int span = count - 1; span >= 1; span = span * 3 / 4) {
    for (int above_floor = 0; above_floor + span < count; above_floor += 1 + span / 8) {
      const int low = gravity_ < 0 ? above_floor : count - 1 - span - above_floor;
      const int high = low + span;
      if (gravity_ * (density[high] - density[low]) >= 0) continue;
      if (std::min(liquid_fraction[low], liquid_fraction[high]) < least_fraction) continue;
      const double between = centre(high) - centre(low);
      weigh_run(domain_.faces[axis_][high + 1] - domain_.faces[axis_][low],
                (density[high] - density[low]) / between,
                (drag_below_[high] - drag_below_[low]) / between, worst);
    }
  }
  return worst;
}

}  // namespace ingot
