#include "observe/diagnostics.hpp"

#include <cmath>
#include <numeric>

#include "grid/simd.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

// A trailing 2 is a square, and a leading d a change.
enum Sum {
  solid,
  excess,
  excess2,
  heat,
  speed2,
  du2,
  dt2,
  dg2,
  dc2,
  mould_heat,
  mould_dt2,
  sum_count
};
enum Peak {
  liquid,
  c_high,
  c_low,
  t_high,
  t_low,
  speed2_high,
  plunge,
  mould_high,
  mould_low,
  peak_count
};

/// The start of each of the `Count` equal parts of `store`.
template <std::size_t Count>
std::array<double*, Count> lanes_of(std::vector<double>& store) {
  std::array<double*, Count> lanes{};
  for (std::size_t n = 0; n < Count; ++n) lanes[n] = store.data() + n * (store.size() / Count);
  return lanes;
}

template <std::size_t Count, class Fold>
std::array<double, Count> folded(std::vector<double>& store, Fold fold) {
  std::array<double, Count> result{};
  const auto lanes = lanes_of<Count>(store);
  for (std::size_t n = 0; n < Count; ++n) {
    result[n] = std::accumulate(lanes[n] + 1, lanes[n] + store.size() / Count, lanes[n][0], fold);
  }
  return result;
}

}  // namespace

bool Diagnostics::finite() const { return std::isfinite(all_enthalpy() + rms_excess + rms_speed); }

Diagnoser::Diagnoser(const RegionMap& regions, const Metric& cells, double nominal_concentration)
    : regions_(regions),
      grid_(regions.grid()),
      cells_(cells),
      nominal_concentration_(nominal_concentration),
      squared_speed_(grid_.layout().size()[0]) {
  sums_.resize(sum_count * squared_speed_.size());
  peaks_.resize(peak_count * squared_speed_.size());
}

void Diagnoser::add_velocity(Row row, const State& earlier, const State& state) {
  const auto sum = lanes_of<sum_count>(sums_);
  const Index first = row.start;
  double* square = squared_speed_.data();
  std::fill_n(square, row.length, 0.0);
  for (int axis = 0; axis < grid_.dim(); ++axis) {
    const Index stride = grid_.layout().stride(axis);
    const auto area = cells_.area[axis].along(row);
    const auto distance = cells_.distance[axis].along(row);
    const double* u = state.velocity[axis].data() + first;
    const double* u0 = earlier.velocity[axis].data() + first;
    INGOT_SIMD
    for (Index i = 0; i < row.length; ++i) {
      square[i] += (u[i] + u[i + stride]) * (u[i] + u[i + stride]) / 4;
      sum[du2][i] += area[first + i] * distance[first + i] * (u[i] - u0[i]) * (u[i] - u0[i]);
    }
  }
}

void Diagnoser::add_scalars(Row row, const State& earlier, const State& state) {
  const auto sum = lanes_of<sum_count>(sums_);
  const auto peak = lanes_of<peak_count>(peaks_);
  const auto volume = cells_.volume.along(row);
  const Index first = row.start;
  const double nominal = nominal_concentration_;
  const double* square = squared_speed_.data();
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
    const double surplus = c[i] - nominal;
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
    peak[plunge][i] = greater(peak[plunge][i], 0.9 * c0[i] - c[i]);
    peak[speed2_high][i] = greater(peak[speed2_high][i], square[i]);
  }
}

void Diagnoser::add_mould(Row row, const State& earlier, const State& state) {
  const auto sum = lanes_of<sum_count>(sums_);
  const auto peak = lanes_of<peak_count>(peaks_);
  const auto volume = cells_.volume.along(row);
  const Index first = row.start;
  const double* h = state.enthalpy.data() + first;
  const double* t = state.temperature.data() + first;
  const double* t0 = earlier.temperature.data() + first;
  INGOT_SIMD
  for (Index i = 0; i < row.length; ++i) {
    sum[mould_heat][i] += volume[first + i] * h[i];
    sum[mould_dt2][i] += volume[first + i] * (t[i] - t0[i]) * (t[i] - t0[i]);
    peak[mould_high][i] = greater(peak[mould_high][i], t[i]);
    peak[mould_low][i] = greater(peak[mould_low][i], -t[i]);
  }
}

Diagnostics Diagnoser::operator()(const State& earlier, const State& state) {
  std::fill(sums_.begin(), sums_.end(), 0.0);
  std::fill(peaks_.begin(), peaks_.end(), std::numeric_limits<double>::lowest());
  for (const Row row : regions_.metal()) {
    add_velocity(row, earlier, state);
    add_scalars(row, earlier, state);
  }
  for (const Row row : regions_.moulds()) add_mould(row, earlier, state);
  std::array<double, int{sum_count} + int{peak_count}> all{};
  const auto means = std::span(all).first<sum_count>();
  const auto peaks = std::span(all).last<peak_count>();
  std::ranges::copy(folded<sum_count>(sums_, std::plus()), means.begin());
  std::ranges::copy(folded<peak_count>(peaks_, greater<double>), peaks.begin());
  sum_and_max_over_ranks(grid_.comm(), all, sum_count);
  for (double& mean : means) mean /= regions_.metal_volume();
  const bool moulded = regions_.mould_volume() > 0;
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
          .concentration_change = std::sqrt(means[dc2]),
          .solute_plunged = peaks[plunge] > 0,
          .mould_enthalpy = means[mould_heat],
          .mould_temperature_min = -peaks[moulded ? mould_low : t_low],
          .mould_temperature_max = peaks[moulded ? mould_high : t_high],
          .mould_temperature_change =
              moulded
                  ? std::sqrt(means[mould_dt2] * regions_.metal_volume() / regions_.mould_volume())
                  : 0};
}

}  // namespace ingot
