#include "scheme/sources/stirrer.hpp"

#include <cmath>
#include <numbers>

#include "petsc/collective.hpp"
#include "scheme/sources/induced_current.hpp"
#include "scheme/sources/place.hpp"

namespace ingot {
namespace {

/// H/m
constexpr double vacuum_permeability = 4e-7 * std::numbers::pi;

/// It holds the forces of 1 T, which go as the square of the field.
class Stirrer : public Source {
 public:
  Stirrer(const Layout& melt, const Schedule& flux_density, Forces unit)
      : melt_(melt), flux_density_(flux_density), unit_(std::move(unit)) {}

  void add_force(const Interval& interval, double weight, Forces& forces) override {
    const double dt = interval.to - interval.from;
    const double rise = flux_density_.at(interval.to) - flux_density_.at(interval.from);
    const double factor =
        weight * (std::pow(flux_density_.mean(interval.from, dt), 2) + rise * rise / 12);
    for (int axis = 0; axis < 3; ++axis) {
      for (const auto [first, end] : melt_.spans()) {
        for (Index n = first; n < end; ++n) {
          forces.push[axis][n] += factor * unit_.push[axis][n];
          forces.braking[axis][n] += factor * unit_.braking[axis][n];
        }
      }
    }
  }

 private:
  const Layout& melt_;
  const Schedule& flux_density_;
  Forces unit_;
};

void move_push_to_faces(const Workspace& work, Forces& forces) {
  for (int axis = 0; axis < 3; ++axis) {
    work.grid.halo().exchange({&forces.push[axis], &forces.braking[axis]});
    if (axis >= work.layout.dim()) return;
    const Field centred = forces.push[axis];
    for_each_cell(work.regions.metal(), [&](Index n, const Triple& cell) {
      forces.push[axis][n] = std::lerp(centred[n - work.layout.stride(axis)], centred[n],
                                       work.cells.lower_share[axis].at(cell));
    });
  }
}

}  // namespace

StirringAxis::StirringAxis(const RegionMap& regions, const Walls& walls) {
  const Grid& grid = regions.grid();
  const Domain& casting = regions.casting();
  radius = casting.high(0);
  if (casting.axisymmetric) return;
  for_each_cell(regions.metal(), [&](Index /*n*/, const Triple& cell) {
    foot = moved(foot, regions.cells().volume.at(cell) / regions.metal_volume(), grid.centre(cell));
  });
  sum_over_ranks(grid.comm(), foot);
  foot[2] = 0;
  radius = std::numeric_limits<double>::infinity();
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const int along = static_cast<int>(axis);
    if (walls[2 * axis].mirrors) foot[axis] = grid.domain().low(along);
    if (walls[2 * axis + 1].mirrors) foot[axis] = grid.domain().high(along);
    radius = std::min(radius,
                      std::max(foot[axis] - casting.low(along), casting.high(along) - foot[axis]));
  }
}

double skin_depth(const MagneticData& data) {
  return std::sqrt(2 / (vacuum_permeability * data.conductivity * data.angular_frequency));
}

// With A = A0 cos(w t) + A1 sin(w t), the electric field is w (A0 sin(w t) - A1 cos(w t)). The
// force falls in proportion as the melt catches up with the field, which is the braking.
std::unique_ptr<Source> make_stirrer(Workspace& work, const Model& model, const Place& place,
                                     const MagneticData& data,
                                     const std::function<MagneticWave(const Point&)>& wave) {
  const StirringAxis axis(work.regions, model.walls);
  const auto wave_at = [&](const Point& position) { return wave(difference(position, axis.foot)); };
  const Field shares = metal_shares_of(work.regions, place);
  const double rate = data.conductivity / model.material.density;
  InducedCurrent current(work, model);
  Forces unit(work.layout);
  for (const int part : {0, 1}) {
    current.drive([&](const Point& position) {
      return moved({}, 2 * part - 1, wave_at(position).vector_potential[1 - part]);
    });
    for_each_cell(work.regions.metal(), [&](Index n, const Triple& cell) {
      const Point force =
          cross(current.at(n, cell), wave_at(current.position(cell)).flux_density[part]);
      for (int a = 0; a < 3; ++a)
        unit.push[a][n] +=
            shares[n] * rate * data.angular_frequency / 2 * force[current.in_space(a)];
    });
  }
  for_each_cell(work.regions.metal(), [&](Index n, const Triple& cell) {
    const Point velocity = wave_at(current.position(cell)).velocity;
    double power = 0;
    for (int a = 0; a < 3; ++a) power += unit.push[a][n] * velocity[current.in_space(a)];
    // In 3D a part of the melt may turn about an axis of its own, and is braked as a long cylinder.
    const double braking = work.layout.dim() == 3 && velocity[2] == 0
                               ? shares[n] * rate / 2
                               : std::max(power, 0.0) / (dot(velocity, velocity) + vanishing);
    for (int a = 0; a < 3; ++a)
      unit.braking[a][n] = (current.in_space(a) == 2) == (velocity[2] != 0) ? braking : 0;
  });
  move_push_to_faces(work, unit);
  return std::make_unique<Stirrer>(work.melt, data.flux_density, std::move(unit));
}

}  // namespace ingot
