#include "observe/diagnostics.hpp"

#include <cmath>
#include <numeric>

#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// Sums and maxima are kept apart for each place along a row, so that the loops are plain vector
/// loops, and are folded once at the end. That also keeps rounding small on large grids.
enum Sum { solid, excess, excess2, heat, speed2, du2, dt2, dg2, dc2, sum_count };
enum Peak { liquid, c_high, c_low, t_high, t_low, speed2_high, peak_count };

template <std::size_t Count>
struct Lanes {
  Lanes(std::vector<double>& store, Index lanes, double start) : length(lanes) {
    store.assign(Count * lanes, start);
    for (std::size_t n = 0; n < Count; ++n) of[n] = store.data() + n * lanes;
  }
  template <class Fold>
  [[nodiscard]] std::array<double, Count> folded(Fold fold) const {
    std::array<double, Count> result{};
    for (std::size_t n = 0; n < Count; ++n) {
      result[n] = std::accumulate(of[n] + 1, of[n] + length, of[n][0], fold);
    }
    return result;
  }
  Index length;
  std::array<double*, Count> of{};
};

}  // namespace

bool Diagnostics::finite() const { return std::isfinite(mean_enthalpy + rms_excess + rms_speed); }

Diagnostics diagnose(const Grid& grid, const Metric& cells, double nominal_concentration,
                     const State& earlier, const State& state) {
  const Layout& layout = grid.layout();
  static thread_local std::array<std::vector<double>, 3> stores;
  const Lanes<sum_count> sum_lanes(stores[0], layout.size()[0], 0);
  const Lanes<peak_count> peak_lanes(stores[1], layout.size()[0], -1e300);
  stores[2].resize(layout.size()[0]);
  const auto sum = sum_lanes.of;
  const auto peak = peak_lanes.of;
  double* square = stores[2].data();
  for (const Row row : layout.rows()) {
    const auto volume = cells.volume.along(row);
    const Index first = row.start;
    std::fill_n(square, row.length, 0.0);
    for (int axis = 0; axis < layout.dim(); ++axis) {
      const Index stride = layout.stride(axis);
      const double* u = state.velocity[axis].data() + first;
      const double* u0 = earlier.velocity[axis].data() + first;
      INGOT_SIMD
      for (Index i = 0; i < row.length; ++i) {
        square[i] += (u[i] + u[i + stride]) * (u[i] + u[i + stride]) / 4;
        sum[du2][i] += volume[first + i] * (u[i] - u0[i]) * (u[i] - u0[i]);
      }
    }
    const double* h = state.enthalpy.data() + first;
    const double* c = state.concentration.data() + first;
    const double* c0 = earlier.concentration.data() + first;
    const double* t = state.temperature.data() + first;
    const double* t0 = earlier.temperature.data() + first;
    const double* g = state.liquid_fraction.data() + first;
    const double* g0 = earlier.liquid_fraction.data() + first;
    INGOT_SIMD
    for (Index i = 0; i < row.length; ++i) {
      const double v = volume[first + i];
      const double surplus = c[i] - nominal_concentration;
      sum[solid][i] += v * (1 - g[i]);
      sum[excess][i] += v * surplus;
      sum[excess2][i] += v * surplus * surplus;
      sum[heat][i] += v * h[i];
      sum[speed2][i] += v * square[i];
      sum[dt2][i] += v * (t[i] - t0[i]) * (t[i] - t0[i]);
      sum[dg2][i] += v * (g[i] - g0[i]) * (g[i] - g0[i]);
      sum[dc2][i] += v * (c[i] - c0[i]) * (c[i] - c0[i]);
      peak[liquid][i] = greater(peak[liquid][i], g[i]);
      peak[c_high][i] = greater(peak[c_high][i], c[i]);
      peak[c_low][i] = greater(peak[c_low][i], -c[i]);
      peak[t_high][i] = greater(peak[t_high][i], t[i]);
      peak[t_low][i] = greater(peak[t_low][i], -t[i]);
      peak[speed2_high][i] = greater(peak[speed2_high][i], square[i]);
    }
  }
  auto means = sum_lanes.folded(std::plus());
  auto peaks = peak_lanes.folded(greater<double>);
  sum_over_ranks(grid.comm(), means);
  max_over_ranks(grid.comm(), peaks);
  for (double& mean : means) mean /= grid.domain().cell_count();
  return {.solid_fraction = peaks[liquid] > 0 ? std::min(means[solid], 1.0) : 1,
          .most_liquid = peaks[liquid],
          .concentration_min = -peaks[c_low],
          .concentration_max = peaks[c_high],
          .temperature_min = -peaks[t_low],
          .temperature_max = peaks[t_high],
          .mean_excess = means[excess],
          .rms_excess = std::sqrt(means[excess2]),
          .mean_enthalpy = means[heat],
          .top_speed = std::sqrt(peaks[speed2_high]),
          .rms_speed = std::sqrt(means[speed2]),
          .velocity_change = std::sqrt(means[du2]),
          .temperature_change = std::sqrt(means[dt2]),
          .fraction_change = std::sqrt(means[dg2]),
          .concentration_change = std::sqrt(means[dc2])};
}

}  // namespace ingot
