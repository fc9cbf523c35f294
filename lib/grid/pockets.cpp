#include "grid/pockets.hpp"

#include <limits>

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

/// One that no other rank's piece has.
double name_of(MPI_Comm comm, std::size_t number) {
  return static_cast<double>(number) * size_of(comm) + rank_of(comm);
}

}  // namespace

Pockets::Pockets(const Grid& grid, Rows rows)
    : grid_(grid), rows_(rows), labels_(grid.layout(), -1), at_border_(grid.layout()) {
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
  for_each_cell(rows_, [&](Index n, const Triple& /*cell*/) {
    if (labels_[n] < 0) return;
    int& number = numbers_[root_in(parents_, labels_[n])];
    if (number < 0) {
      number = static_cast<int>(pieces_.size());
      pieces_.emplace_back();
    }
    labels_[n] = number;
  });
}

void Pockets::find_ties(const Field& openness) {
  const double first_name = name_of(grid_.comm(), 0);
  const double ranks = size_of(grid_.comm());
  int shared = 0;
  for (const auto [own, ghost] : borders_) {
    if (labels_[own] < 0 || openness[ghost] <= 0) continue;
    int& number = pieces_[labels_[own]].number;
    if (number < 0) number = shared++;
    at_border_[own] = first_name + number * ranks;
  }
  grid_.halo().exchange(at_border_);
  ties_.clear();
  for (const auto [own, ghost] : borders_) {
    if (labels_[own] < 0 || openness[ghost] <= 0) continue;
    const std::array tie = {1.0 * pieces_[labels_[own]].number, at_border_[ghost]};
    if (ties_.empty() || ties_.back() != tie) ties_.push_back(tie);
  }
  std::ranges::sort(ties_);
  ties_.erase(std::unique(ties_.begin(), ties_.end()), ties_.end());
  shared_pockets_.resize(shared);
}

// The least name spreads one rank further in each round.
void Pockets::number_shared_pockets(const Field& openness) {
  std::vector<double>& least = shared_pockets_;
  for (std::size_t number = 0; number < least.size(); ++number)
    least[number] = name_of(grid_.comm(), number);
  const auto is_tied = [&](const Touch& touch) {
    return labels_[touch.own] >= 0 && openness[touch.ghost] > 0;
  };
  for (double changed = 1; changed > 0; changed = max_over_ranks(grid_.comm(), changed)) {
    for (const Touch& touch : borders_) {
      if (is_tied(touch)) at_border_[touch.own] = least[pieces_[labels_[touch.own]].number];
    }
    grid_.halo().exchange(at_border_);
    changed = 0;
    for (const Touch& touch : borders_) {
      if (!is_tied(touch)) continue;
      double& name = least[pieces_[labels_[touch.own]].number];
      if (at_border_[touch.ghost] < name) changed = 1;
      name = std::min(name, at_border_[touch.ghost]);
    }
  }
  sums_.clear();
  for (std::size_t number = 0; number < least.size(); ++number) {
    if (least[number] == name_of(grid_.comm(), number)) sums_.push_back(least[number]);
  }
  gather_on_all(grid_.comm(), sums_, roots_);
  std::ranges::sort(roots_);
  for (double& name : least)
    name = static_cast<double>(std::ranges::lower_bound(roots_, name) - roots_.begin());
}

void Pockets::find(const Field& openness) {
  label(openness);
  find_ties(openness);
  if (max_over_ranks(grid_.comm(), ties_ == known_ties_ ? 0 : 1) > 0) {
    number_shared_pockets(openness);
    std::swap(ties_, known_ties_);
  }
  std::size_t unshared = roots_.size();
  for (Piece& piece : pieces_) {
    piece.pocket =
        piece.number < 0 ? name_of(grid_.comm(), unshared++) : shared_pockets_[piece.number];
  }
}

void Pockets::add(std::size_t piece, double layer, const Sums& sums) {
  std::size_t& last = pieces_[piece].last_added;
  if (last >= added_.size() || added_[last].first != piece || added_[last].second.layer != layer) {
    last = added_.size();
    added_.emplace_back(piece, Tally{pieces_[piece].pocket, layer, {}});
  }
  accumulate(added_[last].second.sums, sums);
}

// What travels is one sum for each layer of each shared pocket, however many ranks hold them.
void Pockets::sum_shared() {
  constexpr std::size_t width = Sums().size();
  const auto for_each_shared = [&](auto visit) {
    for (const auto& [piece, tally] : added_) {
      if (pieces_[piece].number >= 0) visit(static_cast<std::size_t>(tally.pocket), tally);
    }
  };
  extents_.assign(2 * roots_.size(), std::numeric_limits<double>::lowest());
  for_each_shared([&](std::size_t pocket, const Tally& tally) {
    extents_[2 * pocket] = std::max(extents_[2 * pocket], tally.layer);
    extents_[2 * pocket + 1] = std::max(extents_[2 * pocket + 1], -tally.layer);
  });
  max_over_ranks(grid_.comm(), extents_);
  starts_.assign(1, 0);
  for (std::size_t pocket = 0; pocket < roots_.size(); ++pocket) {
    const double layers = std::max(extents_[2 * pocket] + extents_[2 * pocket + 1] + 1, 0.0);
    starts_.push_back(starts_.back() + static_cast<std::size_t>(layers));
  }
  sums_.assign(width * starts_.back(), 0);
  for_each_shared([&](std::size_t pocket, const Tally& tally) {
    const auto depth = static_cast<std::size_t>(extents_[2 * pocket] - tally.layer);
    for (std::size_t n = 0; n < width; ++n)
      sums_[width * (starts_[pocket] + depth) + n] += tally.sums[n];
  });
  sum_over_ranks(grid_.comm(), sums_);
  for (std::size_t pocket = 0; pocket < roots_.size(); ++pocket) {
    Tally tally = {static_cast<double>(pocket), extents_[2 * pocket], {}};
    for (std::size_t place = starts_[pocket]; place < starts_[pocket + 1]; ++place, --tally.layer) {
      std::copy_n(&sums_[width * place], width, tally.sums.begin());
      merged_.push_back(tally);
    }
  }
}

void Pockets::merge() {
  merged_.clear();
  if (!roots_.empty()) sum_shared();
  const std::ptrdiff_t shared = std::ssize(merged_);
  for (const auto& [piece, tally] : added_) {
    if (pieces_[piece].number < 0) merged_.push_back(tally);
  }
  added_.clear();
  std::ranges::sort(merged_.begin() + shared, merged_.end(), {}, [](const Tally& tally) {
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
