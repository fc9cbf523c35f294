#include "grid/pockets.hpp"

#include "petsc/collective.hpp"

namespace ingot {
namespace {

int root_in(std::vector<int>& parents, int label) {
  while (parents[label] != label) label = parents[label] = parents[parents[label]];
  return label;
}

void accumulate(Pockets::Sums& total, const Pockets::Sums& more) {
  std::ranges::transform(total, more, total.begin(), std::plus());
}

}  // namespace

Pockets::Pockets(const Grid& grid, Rows rows)
    : grid_(grid), rows_(rows), labels_(grid.layout(), -1), pocket_at_border_(grid.layout()) {
  const Layout& layout = grid.layout();
  for_each_cell(rows, [&](Index n, const Triple& cell) {
    for (int wall = 0; wall < 2 * grid.dim(); ++wall) {
      const int axis = wall / 2;
      const bool outermost = cell[axis] == (wall % 2) * (layout.size()[axis] - 1);
      if (outermost && grid.neighbours()[axis][wall % 2] != MPI_PROC_NULL)
        borders_.push_back({n, n + (2 * (wall % 2) - 1) * layout.stride(axis)});
    }
  });
}

void Pockets::label(const Field& openness) {
  parents_.clear();
  for_each_cell(rows_, [&](Index n, const Triple& /*cell*/) {
    int& own = labels_[n] = -1;
    if (openness[n] <= 0) return;
    for (int axis = 0; axis < grid_.dim(); ++axis) {
      const int behind = labels_[n - grid_.layout().stride(axis)];
      if (behind < 0 || behind == own) continue;
      const int other = root_in(parents_, behind);
      if (own >= 0) parents_[other] = own;
      if (own < 0) own = other;
    }
    if (own < 0) parents_.push_back(own = static_cast<int>(parents_.size()));
  });
  numbers_.assign(parents_.size(), -1);
  pieces_.clear();
  for_each_cell(rows_, [&](Index n, const Triple& cell) {
    if (labels_[n] < 0) return;
    int& number = numbers_[root_in(parents_, labels_[n])];
    if (number < 0) {
      number = static_cast<int>(pieces_.size());
      pieces_.push_back({static_cast<double>(grid_.natural_index(cell))});
    }
    labels_[n] = number;
  });
}

// The least index spreads one rank further in each round.
void Pockets::join_across_ranks(const Field& openness) {
  for (double changed = 1; changed > 0; changed = max_over_ranks(grid_.comm(), changed)) {
    for (const auto [own, ghost] : borders_) {
      if (labels_[own] >= 0) pocket_at_border_[own] = pieces_[labels_[own]].pocket;
    }
    grid_.halo().exchange(pocket_at_border_);
    changed = 0;
    for (const auto [own, ghost] : borders_) {
      if (labels_[own] < 0 || openness[ghost] <= 0) continue;
      Piece& piece = pieces_[labels_[own]];
      piece.shared = true;
      if (pocket_at_border_[ghost] >= piece.pocket) continue;
      piece.pocket = pocket_at_border_[ghost];
      changed = 1;
    }
  }
}

void Pockets::find(const Field& openness) {
  label(openness);
  join_across_ranks(openness);
}

void Pockets::add(std::size_t piece, double layer, const Sums& sums) {
  std::size_t& last = pieces_[piece].last_added;
  if (last >= added_.size() || added_[last].first != piece || added_[last].second.layer != layer) {
    last = added_.size();
    added_.emplace_back(piece, Tally{pieces_[piece].pocket, layer, {}});
  }
  accumulate(added_[last].second.sums, sums);
}

// Only the pockets that reach another rank travel. The order of the sums is the same on all.
void Pockets::merge() {
  using Numbers = std::array<double, sizeof(Tally) / sizeof(double)>;
  merged_.clear();
  outgoing_.clear();
  for (const auto& [piece, tally] : added_) {
    const auto numbers = std::bit_cast<Numbers>(tally);
    if (pieces_[piece].shared) outgoing_.insert(outgoing_.end(), numbers.begin(), numbers.end());
    if (!pieces_[piece].shared) merged_.push_back(tally);
  }
  added_.clear();
  gather_on_all(grid_.comm(), outgoing_, incoming_);
  for (std::size_t first = 0; first < incoming_.size(); first += Numbers().size()) {
    Numbers numbers{};
    std::copy_n(&incoming_[first], numbers.size(), numbers.begin());
    merged_.push_back(std::bit_cast<Tally>(numbers));
  }
  std::ranges::sort(merged_, {}, [](const Tally& tally) {
    return std::tuple(tally.pocket, -tally.layer, tally.sums);
  });
  std::size_t count = 0;
  for (const Tally& tally : merged_) {
    if (count > 0 && merged_[count - 1].pocket == tally.pocket &&
        merged_[count - 1].layer == tally.layer) {
      accumulate(merged_[count - 1].sums, tally.sums);
    } else {
      merged_[count++] = tally;
    }
  }
  merged_.resize(count);
}

std::span<const Pockets::Tally> Pockets::layers_of(std::size_t piece) const {
  const double pocket = pieces_[piece].pocket;
  return {std::ranges::lower_bound(merged_, pocket, {}, &Tally::pocket),
          std::ranges::upper_bound(merged_, pocket, {}, &Tally::pocket)};
}

}  // namespace ingot
