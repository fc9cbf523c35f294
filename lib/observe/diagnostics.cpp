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
  filled,
  frozen,
  heat,
  extra_mass,
  speed2,
  du2,
  dt2,
  dg2,
  mould_heat,
  mould_dt2,
  sum_count
};
enum Peak {
  liquid,
  t_high,
  t_low,
  bulk_t_high,
  bulk_t_low,
  speed2_high,
  mould_high,
  mould_low,
  peak_count
};
// Those of each solute follow.
enum SoluteSum { excess, excess2, dc2, solute_sums };
enum SolutePeak { c_high, c_low, bulk_c_high, bulk_c_low, plunge, solute_peaks };

/// The starts of `Count` lanes of `store`, from the `first` on.
template <std::size_t Count>
std::array<double*, Count> lanes_of(std::vector<double>& store, std::size_t length,
                                    std::size_t first = 0) {
  std::array<double*, Count> lanes{};
  for (std::size_t n = 0; n < Count; ++n) lanes[n] = store.data() + (first + n) * length;
  return lanes;
}

template <class Fold>
double* fold_lanes(const std::vector<double>& store, std::size_t length, Fold fold,
                   double* result) {
  for (const double* lane = store.data(); lane < store.data() + store.size(); lane += length)
    *result++ = std::accumulate(lane + 1, lane + length, *lane, fold);
  return result;
}

}  // namespace

bool Diagnostics::finite() const {
  double sum = all_enthalpy() + rms_speed;
  for (const SoluteMeasures& solute : solutes) sum += solute.rms_excess;
  return std::isfinite(sum);
}

Diagnoser::Diagnoser(const RegionMap& regions, const Material& material)
    : regions_(regions),
      grid_(regions.grid()),
      cells_(regions.cells()),
      material_(material),
      squared_speed_(grid_.layout().size()[0]),
      masses_(squared_speed_) {
  sums_.resize((sum_count + solute_sums * material.solutes.size()) * squared_speed_.size());
  peaks_.resize((peak_count + solute_peaks * material.solutes.size()) * squared_speed_.size());
  totals_.resize((sums_.size() + peaks_.size()) / squared_speed_.size());
}

void Diagnoser::add_velocity(Row row, const State& earlier, const State& state) {
  const auto sum = lanes_of<sum_count>(sums_, squared_speed_.size());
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
  const auto volume = cells_.volume.along(row);
  for (Index n = first; !state.swirl.empty() && n < row.end(); ++n) {
    square[n - first] += state.swirl[n] * state.swirl[n];
    sum[du2][n - first] += volume[n] * std::pow(state.swirl[n] - earlier.swirl[n], 2);
  }
}

void Diagnoser::add_scalars(Row row, Separable::Line weight, const State& earlier,
                            const State& state) {
  const auto sum = lanes_of<sum_count>(sums_, squared_speed_.size());
  const auto peak = lanes_of<peak_count>(peaks_, squared_speed_.size());
  const Index first = row.start;
  const double* square = squared_speed_.data();
  const double* h = state.enthalpy.data() + first;
  const double* t = state.temperature.data() + first;
  const double* t0 = earlier.temperature.data() + first;
  const double* g = state.liquid_fraction.data() + first;
  const double* g0 = earlier.liquid_fraction.data() + first;
  INGOT_SIMD
  for (Index i = 0; i < row.length; ++i) {
    const double v = weight[first + i];
    sum[solid][i] += v * (1 - g[i]);
    sum[heat][i] += v * h[i];
    sum[speed2][i] += v * square[i];
    sum[dt2][i] += v * (t[i] - t0[i]) * (t[i] - t0[i]);
    sum[dg2][i] += v * (g[i] - g0[i]) * (g[i] - g0[i]);
    peak[liquid][i] = greater(peak[liquid][i], g[i]);
    peak[t_high][i] = greater(peak[t_high][i], t[i]);
    peak[t_low][i] = greater(peak[t_low][i], -t[i]);
    peak[speed2_high][i] = greater(peak[speed2_high][i], square[i]);
  }
}

void Diagnoser::add_solute(Row row, Separable::Line weight, std::size_t solute,
                           const State& earlier, const State& state) {
  const auto sum =
      lanes_of<solute_sums>(sums_, squared_speed_.size(), sum_count + solute * solute_sums);
  const auto peak =
      lanes_of<solute_peaks>(peaks_, squared_speed_.size(), peak_count + solute * solute_peaks);
  const Index first = row.start;
  const double nominal = material_.solutes[solute].concentration;
  const double* c = state.mixture(solute).data() + first;
  const double* c0 = earlier.mixture(solute).data() + first;
  INGOT_SIMD
  for (Index i = 0; i < row.length; ++i) {
    const double v = weight[first + i];
    const double surplus = c[i] - nominal;
    sum[excess][i] += v * surplus;
    sum[excess2][i] += v * surplus * surplus;
    sum[dc2][i] += v * (c[i] - c0[i]) * (c[i] - c0[i]);
    peak[c_high][i] = greater(peak[c_high][i], c[i]);
    peak[c_low][i] = greater(peak[c_low][i], -c[i]);
    peak[plunge][i] = greater(peak[plunge][i], 0.9 * c0[i] - c[i]);
  }
}

// The heat of a cell counts from that of the melt at its liquidus; see Store.
Separable::Line Diagnoser::weigh(Row row, const State& state) {
  const auto volume = cells_.volume.along(row);
  if (state.mass.empty()) return volume;
  const auto sum = lanes_of<sum_count>(sums_, squared_speed_.size());
  const auto peak = lanes_of<peak_count>(peaks_, squared_speed_.size());
  for (Index n = row.start, i = 0; n < row.end(); ++n, ++i) {
    masses_[i] = volume[n] * state.mass[n];
    const double extra = volume[n] * (state.mass[n] - 1);
    const double metal = masses_[i] / material_.full_mass(state.liquid_fraction[n]);
    sum[extra_mass][i] += extra;
    sum[heat][i] -= extra * material_.heat.latent();
    sum[filled][i] += metal;
    sum[frozen][i] += metal * (1 - state.liquid_fraction[n]);
    if (state.mass[n] < least_bulk_mass) continue;
    peak[bulk_t_high][i] = std::max(peak[bulk_t_high][i], state.temperature[n]);
    peak[bulk_t_low][i] = std::max(peak[bulk_t_low][i], -state.temperature[n]);
    if (metal < (1 - most_sound_void) * volume[n]) continue;
    for (std::size_t solute = 0; solute < state.solutes(); ++solute) {
      const auto own =
          lanes_of<solute_peaks>(peaks_, squared_speed_.size(), peak_count + solute * solute_peaks);
      own[bulk_c_high][i] = std::max(own[bulk_c_high][i], state.mixture(solute)[n]);
      own[bulk_c_low][i] = std::max(own[bulk_c_low][i], -state.mixture(solute)[n]);
    }
  }
  return {masses_.data(), -row.start, 1};
}

void Diagnoser::add_mould(Row row, const State& earlier, const State& state) {
  const auto sum = lanes_of<sum_count>(sums_, squared_speed_.size());
  const auto peak = lanes_of<peak_count>(peaks_, squared_speed_.size());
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
    const Separable::Line weight = weigh(row, state);
    add_scalars(row, weight, earlier, state);
    for (std::size_t solute = 0; solute < state.solutes(); ++solute)
      add_solute(row, weight, solute, earlier, state);
  }
  for (const Row row : regions_.moulds()) add_mould(row, earlier, state);
  double* peaks = fold_lanes(sums_, squared_speed_.size(), std::plus(), totals_.data());
  fold_lanes(peaks_, squared_speed_.size(), greater<double>, peaks);
  const std::span means(totals_.data(), peaks);
  sum_and_max_over_ranks(grid_.comm(), totals_, static_cast<int>(means.size()));
  for (double& mean : means) mean /= regions_.metal_volume();
  const bool moulded = regions_.mould_volume() > 0;
  const bool fed = !state.mass.empty();
  const double mass = 1 + means[extra_mass];
  const bool has_bulk = peaks[bulk_t_high] > absolute_zero;
  Diagnostics found = {
      .solid_fraction =
          peaks[liquid] > 0 ? std::min(fed ? means[frozen] / means[filled] : means[solid], 1.0) : 1,
      .most_liquid = peaks[liquid],
      .temperature_min = -peaks[t_low],
      .temperature_max = peaks[t_high],
      .bulk_temperatures = {-peaks[has_bulk ? bulk_t_low : t_low],
                            peaks[has_bulk ? bulk_t_high : t_high]},
      .mean_enthalpy = means[heat],
      .mean_mass = mass,
      .top_speed = std::sqrt(peaks[speed2_high]),
      .rms_speed = std::sqrt(means[speed2]),
      .velocity_change = std::sqrt(means[du2]),
      .temperature_change = std::sqrt(means[dt2]),
      .fraction_change = std::sqrt(means[dg2]),
      .mould_enthalpy = means[mould_heat],
      .mould_temperature_min = -peaks[moulded ? mould_low : t_low],
      .mould_temperature_max = peaks[moulded ? mould_high : t_high],
      .mould_temperature_change =
          moulded ? std::sqrt(means[mould_dt2] * regions_.metal_volume() / regions_.mould_volume())
                  : 0};
  for (std::size_t solute = 0; solute < state.solutes(); ++solute) {
    const double* mean = &means[sum_count + solute * solute_sums];
    const double* peak = peaks + peak_count + solute * solute_peaks;
    const bool sound = peak[bulk_c_high] >= 0;
    found.solutes[solute] = {
        .least = -peak[c_low],
        .most = peak[c_high],
        .in_bulk = {-peak[sound ? bulk_c_low : c_low], peak[sound ? bulk_c_high : c_high]},
        .mean_excess = mean[excess],
        .rms_excess = std::sqrt(mean[excess2] / mass),
        .change = std::sqrt(mean[dc2] / mass),
        .plunged = peak[plunge] > 0};
  }
  return found;
}

}  // namespace ingot
