#include "grid/partition.hpp"

#include <cmath>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// A cell of metal takes this many times the work of any other, which only conducts heat. It is
/// from the profile of sand_casting.
constexpr double metal_work = 24;

/// The work is sampled in up to this many bins along each axis, in 2D and in 3D.
constexpr std::array most_bins = {400, 80};
/// On thinner blocks the multigrid needs more messages.
constexpr int thinnest_block = 4;
/// The work of a face between ranks, along each axis. A cut across x shortens the vectorized rows.
constexpr Point face_work = {3, 1, 1};
/// Process grids with more than this many times the least area between ranks are not tried.
constexpr double most_area = 2.5;
constexpr double least_gain = 1.05;

/// For each axis, the bins at which its blocks begin and end.
using Cuts = std::array<std::vector<int>, 3>;

/// The work in any box of bins, from sums over all that lie before a corner.
class WorkMap {
 public:
  WorkMap(const Domain& domain, const std::vector<Body>& bodies) {
    std::array<std::vector<double>, 3> middles;
    for (int axis = 0; axis < 3; ++axis) {
      const int count = std::min(domain.cells(axis), most_bins[domain.dim - 2]);
      for (long bin = 0; bin <= count; ++bin)
        ends_[axis].push_back(static_cast<int>(bin * domain.cells(axis) / count));
      for (int bin = 0; bin < count; ++bin)
        middles[axis].push_back(domain.centre(axis, (ends_[axis][bin] + ends_[axis][bin + 1]) / 2));
    }
    std::vector<SharedShape> shapes;
    shapes.reserve(bodies.size());
    for (const Body& body : bodies) shapes.push_back(body.shape);
    const Overlay overlay(shapes,
                          {0, middles[1], middles[2], length_rounding * domain.longest_side()});
    sums_.resize(ends_[0].size() * ends_[1].size() * ends_[2].size());
    for (int k = 0; k < bins(2); ++k) {
      for (int j = 0; j < bins(1); ++j) {
        double in_row = 0;
        for (int i = 0; i < bins(0); ++i) {
          const bool metal =
              bodies[overlay.find(j + k * bins(1), middles[0][i])->shape].role == Role::metal;
          in_row += (metal ? metal_work : 1) * cells(0, i, i + 1) * cells(1, j, j + 1) *
                    cells(2, k, k + 1);
          sums_[at({i + 1, j + 1, k + 1})] = in_row + sums_[at({i + 1, j, k + 1})] +
                                             sums_[at({i + 1, j + 1, k})] -
                                             sums_[at({i + 1, j, k})];
        }
      }
    }
  }

  [[nodiscard]] int bins(int axis) const { return static_cast<int>(ends_[axis].size()) - 1; }
  [[nodiscard]] int cells(int axis, int from, int to) const {
    return ends_[axis][to] - ends_[axis][from];
  }
  [[nodiscard]] double total() const { return sums_.back(); }

  /// Of the busiest block in a slab, which the cuts of the other axes divide.
  [[nodiscard]] double busiest(const Cuts& cuts, int axis, int from, int to) const {
    const int second = (axis + 1) % 3;
    const int third = (axis + 2) % 3;
    double most = 0;
    for (std::size_t m = 0; m + 1 < cuts[second].size(); ++m) {
      for (std::size_t n = 0; n + 1 < cuts[third].size(); ++n) {
        double sum = 0;
        for (int corner = 0; corner < 8; ++corner) {
          const Triple upper = {corner % 2, corner / 2 % 2, corner / 4};
          Triple bin{};
          bin[axis] = upper[0] == 1 ? to : from;
          bin[second] = cuts[second][m + upper[1]];
          bin[third] = cuts[third][n + upper[2]];
          sum += ((upper[0] + upper[1] + upper[2]) % 2 == 1 ? 1 : -1) * sums_[at(bin)];
        }
        most = std::max(most, sum);
      }
    }
    return most;
  }

  [[nodiscard]] double busiest(const Cuts& cuts) const {
    double most = 0;
    for (std::size_t n = 0; n + 1 < cuts[0].size(); ++n)
      most = std::max(most, busiest(cuts, 0, cuts[0][n], cuts[0][n + 1]));
    return most;
  }

 private:
  [[nodiscard]] std::size_t at(const Triple& bin) const {
    return bin[0] + ends_[0].size() * (bin[1] + ends_[1].size() * bin[2]);
  }

  std::array<std::vector<int>, 3> ends_;
  std::vector<double> sums_;
};

/// Makes each slab as thick as `limit` allows. Empty if the last then exceeds it.
std::vector<int> cut_within(const WorkMap& work, const Cuts& cuts, int axis, int parts,
                            double limit) {
  const int bins = work.bins(axis);
  const int least = std::clamp(
      static_cast<int>(std::ceil(1.0 * thinnest_block * bins / work.cells(axis, 0, bins))), 1,
      bins / parts);
  std::vector<int> ends = {0};
  for (int later = parts - 1; later >= 0; --later) {
    int end = later == 0 ? bins : ends.back() + least;
    if (work.busiest(cuts, axis, ends.back(), end) > limit) return {};
    while (end < bins - later * least && work.busiest(cuts, axis, ends.back(), end + 1) <= limit)
      ++end;
    ends.push_back(end);
  }
  return ends;
}

std::vector<int> best_cuts(const WorkMap& work, const Cuts& cuts, int axis, int parts) {
  constexpr double precision = 1.005;
  double low = work.total() / parts /
               static_cast<double>(cuts[(axis + 1) % 3].size() * cuts[(axis + 2) % 3].size());
  double high = precision * work.total();
  while (high > precision * low) {
    const double limit = std::sqrt(low * high);
    (cut_within(work, cuts, axis, parts, limit).empty() ? low : high) = limit;
  }
  return cut_within(work, cuts, axis, parts, high);
}

// Nicol's rectilinear partitioning: each axis in turn is cut as well as the cuts of the others
// allow.
Cuts refined_cuts(const WorkMap& work, const Triple& split) {
  constexpr int rounds = 4;
  const Cuts whole = {{{0, work.bins(0)}, {0, work.bins(1)}, {0, work.bins(2)}}};
  Cuts cuts;
  for (int axis = 0; axis < 3; ++axis) cuts[axis] = best_cuts(work, whole, axis, split[axis]);
  for (int turn = 0; turn < 3 * rounds; ++turn)
    cuts[turn % 3] = best_cuts(work, cuts, turn % 3, split[turn % 3]);
  return cuts;
}

/// The work of the faces between ranks, for each rank.
double border_work(const Domain& domain, const Triple& split) {
  double sum = 0;
  for (int axis = 0; axis < 3; ++axis)
    sum += 2 * face_work[axis] * (split[axis] - 1) * domain.cell_count() / domain.cells(axis);
  return sum / (split[0] * split[1] * split[2]);
}

}  // namespace

Ownership plan_ownership(const Domain& domain, const std::vector<Body>& bodies, int ranks) {
  const auto is_metal = [](const Body& body) { return body.role == Role::metal; };
  const Triple even = require_process_grid(domain, ranks);
  if (ranks == 1 || std::ranges::all_of(bodies, is_metal)) return {};
  const WorkMap work(domain, bodies);
  Cuts cuts;
  for (int axis = 0; axis < 3; ++axis) {
    for (int n = 0; n <= even[axis]; ++n) cuts[axis].push_back(n * work.bins(axis) / even[axis]);
  }
  double least = (work.busiest(cuts) + border_work(domain, even)) / least_gain;
  Ownership best;
  for (int x = 1; x <= std::min(ranks, work.bins(0)); ++x) {
    for (int y = 1; ranks % x == 0 && y <= std::min(ranks / x, work.bins(1)); ++y) {
      const Triple split = {x, y, ranks / x / y};
      if (x * y * split[2] != ranks || split[2] > work.bins(2) ||
          border_work(domain, split) > most_area * border_work(domain, even))
        continue;
      cuts = refined_cuts(work, split);
      const double cost = work.busiest(cuts) + border_work(domain, split);
      if (cost >= least) continue;
      least = cost;
      for (int axis = 0; axis < 3; ++axis) {
        best[axis].resize(split[axis]);
        for (int n = 0; n < split[axis]; ++n)
          best[axis][n] = work.cells(axis, cuts[axis][n], cuts[axis][n + 1]);
      }
    }
  }
  return best;
}

double work_imbalance(const RegionMap& regions) {
  std::array work = {static_cast<double>(regions.grid().layout().cells())};
  for (const Row& row : regions.metal())
    work[0] += (metal_work - 1) * static_cast<double>(row.length);
  MPI_Comm comm = regions.grid().comm();
  const double most = max_over_ranks(comm, work[0]);
  sum_over_ranks(comm, work);
  return most * size_of(comm) / work[0];
}

}  // namespace ingot
