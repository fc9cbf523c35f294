#include "run/snapshot_plan.hpp"

#include <cmath>

namespace ingot {
namespace {

/// Of a run to full solidification: snapshots for the solid fraction, and for the loss of heat,
/// which also covers the time before freezing starts.
constexpr double freezing_snapshots = 24;
constexpr double cooling_snapshots = 12;

/// Of a run to a steady state: snapshots for each tenfold time, from this share of the time that
/// heat takes to diffuse across the box.
constexpr double snapshots_per_decade = 6;
constexpr double first_share = 1e-4;

}  // namespace

SnapshotPlan::SnapshotPlan(const Simulation& simulation, Ledger& ledger)
    : simulation_(simulation), ledger_(ledger), next_time_(find_next_time()) {}

double SnapshotPlan::find_next_time() const {
  const OutputSettings& output = simulation_.input().output;
  const double time = simulation_.clock().time;
  const auto listed =
      std::upper_bound(output.times.begin(), output.times.end(), time * (1 + time_rounding));
  const double regular = next_multiple(time, output.interval);
  return listed == output.times.end() ? regular : std::min(regular, *listed);
}

double SnapshotPlan::progress() const {
  const Case& input = simulation_.input();
  const Clock& clock = simulation_.clock();
  if (input.time.until_steady) {
    const double first = first_share * box_diffusion_time(input.model, input.domain);
    return snapshots_per_decade * std::log10(1 + clock.time / first);
  }
  const Diagnostics& now = simulation_.diagnostics();
  const double to_lose = clock.initial_enthalpy -
                         input.model.material.enthalpy(input.model.closure->landmarks().solidus, 0);
  const double lost = to_lose > 0 ? (clock.initial_enthalpy - now.mean_enthalpy) / to_lose : 0;
  return freezing_snapshots * now.solid_fraction + cooling_snapshots * std::min(lost, 1.0);
}

bool SnapshotPlan::take_if_due() {
  bool due = simulation_.clock().time >= next_time_;
  if (due) next_time_ = find_next_time();
  if (simulation_.input().output.by_progress &&
      std::floor(progress()) > ledger_.snapshot_progress) {
    ledger_.snapshot_progress = std::floor(progress());
    due = true;
  }
  return due;
}

}  // namespace ingot
