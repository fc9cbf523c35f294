#include "grid/true_volumes.hpp"

#include "grid/slivers.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

/// A cell whose centre lies in a mere film keeps this share of its volume.
constexpr double least_volume_share = 0.01;

/// A neighbour takes of a sliver as far as that lies toward it, and this much in any case.
constexpr double least_claim = 1e-3;

class Handover {
 public:
  explicit Handover(const RegionMap& regions)
      : regions_(regions),
        layout_(regions.grid().layout()),
        ways_(ways_around(layout_.dim())),
        gifts_(ways_.size()) {}

  /// Whether some neighbour takes it.
  bool offer(Index n, int region, const Sliver& sliver) {
    std::vector<double> claims(ways_.size());
    for (int axes = 1; axes <= layout_.dim(); ++axes) {
      double sum = 0;
      for (std::size_t way = 0; way < ways_.size(); ++way) {
        const Point toward = {1.0 * ways_[way][0], 1.0 * ways_[way][1], 1.0 * ways_[way][2]};
        const bool takes =
            dot(toward, toward) == axes && regions_.same_body(regions_.at(n + step(way)), region);
        sum += claims[way] =
            takes ? least_claim + std::max(dot(toward, sliver.moment) / sliver.volume, 0.0) : 0;
      }
      for (std::size_t way = 0; way < ways_.size(); ++way) {
        if (claims[way] > 0) gifts_[way].emplace_back(n, sliver.volume * claims[way] / sum);
      }
      if (sum > 0) return true;
    }
    return false;
  }

  /// Collective.
  void deliver(Field& volumes) const {
    Field given(layout_);
    for (std::size_t way = 0; way < ways_.size(); ++way) {
      given.fill(0);
      for (const auto& [n, volume] : gifts_[way]) given[n] += volume;
      regions_.grid().halo().exchange_with_corners(given);
      const Index back = step(way);
      for_each_cell(layout_.rows(),
                    [&](Index n, const Triple& /*cell*/) { volumes[n] += given[n - back]; });
    }
  }

 private:
  [[nodiscard]] Index step(std::size_t way) const {
    return layout_.at(ways_[way]) - layout_.at(Triple{});
  }

  const RegionMap& regions_;
  const Layout& layout_;
  std::vector<Triple> ways_;
  std::vector<std::vector<std::pair<Index, double>>> gifts_;  ///< along each way, by their givers
};

}  // namespace

TrueVolumes find_true_volumes(const RegionMap& regions) {
  const Grid& grid = regions.grid();
  const Layout& layout = grid.layout();
  const Metric whole(grid);
  TrueVolumes found = {{}, std::vector<double>(regions.count())};
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    found.of_regions[regions.at(n)] += whole.mean_volume * whole.volume.at(cell);
  });
  Field gained(layout);
  Handover handover(regions);
  double any_cut = 0;
  for (const auto& [key, sliver] : find_slivers(regions)) {
    const auto [n, region] = key;
    const bool foreign = !regions.same_body(regions.at(n), region);
    found.of_regions[regions.at(n)] -= sliver.volume;
    if (!foreign || handover.offer(n, region, sliver)) found.of_regions[region] += sliver.volume;
    if (!foreign) continue;
    gained[n] -= sliver.volume;
    any_cut = 1;
  }
  sum_over_ranks(grid.comm(), found.of_regions);
  if (max_over_ranks(grid.comm(), any_cut) == 0) return found;
  handover.deliver(gained);
  found.shares = Field(layout, 1);
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    found.shares[n] =
        std::max(1 + gained[n] / (whole.mean_volume * whole.volume.at(cell)), least_volume_share);
  });
  grid.halo().exchange_with_corners(found.shares);
  return found;
}

}  // namespace ingot
