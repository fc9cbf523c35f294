#include "assembly/flux_correction.hpp"

#include <cmath>

#include "alloy/alloy.hpp"
#include "assembly/convection.hpp"
#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Small enough to mean nothing, and large enough that room divided by it stays finite.
constexpr double least_flux = 1e-100;

/// Of the values. A cell with no more room than this lies on the bound, and is never trusted.
constexpr double room_rounding = 1e-10;

/// Mush has at least this share of the room that is left to its mixture.
constexpr double room_of_mush = 0.1;

/// From 0 to 1, as the `room` before a bound goes from two to four times the expected change.
double trust_in(double room, double change) {
  return lesser(1.0, greater(room, 0.0) / (2 * std::abs(change) + vanishing) - 1);
}

}  // namespace

FluxCorrection::FluxCorrection(const Grid& grid, const RegionMap& regions,
                               const std::array<bool, 6>& slips)
    : grid_(grid),
      metal_(regions.metal()),
      sloping_(regions),
      correction_(make_face_field(grid.layout())),
      slope_(grid.layout()),
      trust_(grid.layout()),
      rise_share_(grid.layout()),
      fall_share_(grid.layout()),
      gain_(grid.layout().size()[0]),
      loss_(grid.layout().size()[0]) {
  const Layout& layout = grid.layout();
  for (int axis = 0; axis < layout.dim() && !regions.is_plain(); ++axis) {
    const Index s = layout.stride(axis);
    Triple low = {-1, -1, layout.dim() == 3 ? -1 : 0};
    low[axis] = 0;
    for_each_cell(layout.box(low, layout.size()), [&](Index n, const Triple& /*cell*/) {
      if (regions.is_metal(n) && !(regions.is_metal(n - s) && regions.is_metal(n + s)))
        beside_moulds_[axis].push_back(n);
    });
  }
  for (int wall = 0; wall < 2 * layout.dim(); ++wall) {
    if (slips[wall] && !grid.domain().periodic[wall / 2]) find_wall_nodes(wall);
  }
}

// The velocity toward a wall passes through zero with a slope, unless the melt sticks there.
void FluxCorrection::find_wall_nodes(int wall) {
  const int axis = wall / 2;
  const int layer = wall % 2 == 0 ? 0 : grid_.domain().cells(axis) - 1;
  for_each_cell(metal_, [&](Index n, const Triple& cell) {
    if (grid_.start()[axis] + cell[axis] != layer) return;
    on_slip_walls_[axis].push_back(
        {n + wall % 2 * grid_.layout().stride(axis), n, 1 / grid_.domain().width(axis, layer)});
  });
}

// As beside a wall of the box. A velocity toward the mould has its own node there, and keeps its
// slope.
void FluxCorrection::level_beside_moulds(const Metric& metric, int axis, Field& slopes) const {
  if (metric.staggered == axis) return;
  const Index ahead =
      metric.staggered == Metric::centred ? 0 : grid_.layout().stride(metric.staggered);
  for (const Index n : beside_moulds_[axis]) slopes[n] = slopes[n + ahead] = 0;
}

void FluxCorrection::find_slopes(const Metric& metric, int axis, const Field& values,
                                 Field& slopes) const {
  const Index s = grid_.layout().stride(axis);
  const double* value = values.data();
  double* slope = slopes.data();
  for (const Row row : metal_) {
    const auto below = metric.slope_weight[axis].along(row);
    const auto above = metric.slope_weight[axis].shifted(row, axis, 1);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double back = (value[n] - value[n - s]) * below[n];
      const double ahead = (value[n + s] - value[n]) * above[n];
      slope[n] = (back * std::abs(ahead) + std::abs(back) * ahead) /
                 (std::abs(back) + std::abs(ahead) + vanishing);
    }
  }
  level_beside_moulds(metric, axis, slopes);
}

void FluxCorrection::compute(const Metric& metric, const FaceField& flux, const Field& values) {
  const Layout& layout = grid_.layout();
  const double* value = values.data();
  const double* slope = slope_.data();
  const bool centred = metric.staggered == Metric::centred;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const Index s = layout.stride(axis);
    find_slopes(metric, axis, values, slope_);
    if (metric.staggered == axis) {
      for (const auto& [node, lower, inverse_width] : on_slip_walls_[axis])
        slope_[node] = (values[lower + s] - values[lower]) * inverse_width;
    }
    if (centred) sloping_.set_slopes(axis, values, slope_);
    grid_.halo().exchange(slope_);
    if (centred) sloping_.gather(axis, slope_, flux);
    const double* through = flux[axis].data();
    double* correction = correction_[axis].data();
    for (const Row row : layout.face_rows(axis)) {
      const auto distance = metric.distance[axis].along(row);
      const auto share = metric.lower_share[axis].along(row);
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double sloped = distance[n] * (greater(through[n], 0.0) * slope[n - s] * share[n] -
                                             lesser(through[n], 0.0) * slope[n] * (1 - share[n]));
        // Van Leer's slope would take the face of a wide cell past its narrow neighbour's value.
        const double most = std::abs(through[n] * (value[n] - value[n - s]));
        correction[n] = greater(lesser(sloped, most), -most);
      }
    }
  }
  if (centred) sloping_.add_to(correction_);
}

// Zalesak's limiter, with the bounds of the whole field. Local bounds would fall back to upwind
// wherever the Courant number is large, and van Leer's slopes already keep profiles monotone.
void FluxCorrection::keep_bounded(const Metric& metric, const Field& values, const Field& storage,
                                  double dt, const Trend& trend, std::optional<double> centre) {
  const Layout& layout = grid_.layout();
  range_ = range_of(grid_, metal_, values);
  if (centre) {
    range_ = {std::min(range_.low, std::max(2 * *centre - range_.high, 0.0)),
              std::max(range_.high, 2 * *centre - range_.low)};
  }
  const Range range = range_;
  const double rounding = room_rounding * std::max(std::abs(range.low), std::abs(range.high));
  const double trusting = trend.usable ? 1 : 0;
  const double mixed = centre ? room_of_mush : 0;
  const double* old = trend.old.data();
  const double* predicted = trend.predicted.data();
  float* trust = trust_.data();
  const double* value = values.data();
  const double* held = storage.data();
  double* gain = gain_.data();
  double* loss = loss_.data();
  double* rise = rise_share_.data();
  double* fall = fall_share_.data();
  for (const Row row : metal_) {
    std::fill_n(gain, row.length, least_flux);
    std::fill_n(loss, row.length, least_flux);
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index s = layout.stride(axis);
      const double* correction = correction_[axis].data();
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        gain[n - row.start] += greater(correction[n], 0.0) - lesser(correction[n + s], 0.0);
        loss[n - row.start] += greater(correction[n + s], 0.0) - lesser(correction[n], 0.0);
      }
    }
    const auto volume = metric.volume.along(row);
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      const double rate = volume[n] * held[n] / dt;
      const double change = (predicted[n] - old[n]) / held[n];
      const double headroom = range.high - value[n];
      const double legroom = value[n] - range.low;
      const double may_rise = greater(headroom, mixed * (range.high - old[n]));
      const double may_fall = greater(legroom, mixed * lesser(old[n] - range.low, value[n]));
      const double safe_gain = lesser(1.0, rate * may_rise / gain[n - row.start]);
      const double safe_loss = lesser(1.0, rate * may_fall / loss[n - row.start]);
      rise[n] = greater(safe_gain, trusting * trust_in(headroom - rounding, change));
      fall[n] = greater(safe_loss, trusting * trust_in(legroom - rounding, change));
      trust[n] =
          static_cast<float>((rise[n] > safe_gain ? 1.0 : 0.0) + (fall[n] > safe_loss ? 2.0 : 0.0));
    }
  }
  grid_.halo().exchange(rise_share_);
  grid_.halo().exchange(fall_share_);
  for (int axis = 0; axis < layout.dim(); ++axis) {
    const Index s = layout.stride(axis);
    double* correction = correction_[axis].data();
    for (const Row row : layout.face_rows(axis)) {
      INGOT_SIMD
      for (Index n = row.start; n < row.end(); ++n) {
        const double upward = lesser(fall[n - s], rise[n]);
        const double downward = lesser(rise[n - s], fall[n]);
        correction[n] *= correction[n] > 0 ? upward : downward;
      }
    }
  }
}

bool FluxCorrection::overshot(const Field& solved) const {
  const Range range = range_;
  const double* value = solved.data();
  const float* trust = trust_.data();
  double excess = 0;
  for (const Row row : metal_) {
#pragma omp simd reduction(max : excess)
    for (Index n = row.start; n < row.end(); ++n) {
      const double trusted = trust[n];
      const double above = value[n] - range.high;
      const double below = range.low - value[n];
      excess = greater(excess,
                       greater(std::abs(trusted - 2) == 1 ? above : 0, trusted >= 2 ? below : 0));
    }
  }
  return max_over_ranks(grid_.comm(), excess) > 0;
}

void FluxCorrection::add_to(Rows rows, Field& inflow) const {
  add_convergence(grid_.layout(), rows, correction_, inflow);
}

}  // namespace ingot
