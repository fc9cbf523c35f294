#include "solve/body_links.hpp"

#include <map>

#include "petsc/collective.hpp"

namespace ingot {
namespace {

using Link = BodyLinks::Link;

int axis_of(const Link& link) { return (link.diagonal - 1) / 2; }
bool points_up(const Link& link) { return link.diagonal % 2 == 0; }

/// A ghost's group is a ghost too, or on a gathered level the cell of the next rank.
Index group_of(Index n, const LevelShape& fine, const LevelShape& coarse) {
  Triple cell = fine.layout.cell_of(n);
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<int>& parents = coarse.groups[axis].parents;
    const int inside = std::clamp(cell[axis], 0, fine.layout.size()[axis] - 1);
    cell[axis] = parents[inside] + cell[axis] - inside;
  }
  return coarse.layout.at(cell);
}

std::array<bool, 2> paired_behind(const Link& link, const LevelShape& fine,
                                  const LevelShape& coarse) {
  const int axis = axis_of(link);
  const Grouping& groups = coarse.groups[axis];
  const int own = fine.layout.cell_of(link.own.cell)[axis];
  const int other = fine.layout.cell_of(link.other.cell)[axis];
  // How the next rank pairs its cells is not known here. It is taken to do as this one does.
  if (other < 0 || other == fine.layout.size()[axis]) {
    const bool paired =
        groups.joins(std::max(own - 1, 0), 0) || groups.joins(std::max(own - 1, 0), 1);
    return {paired, paired};
  }
  const int away = points_up(link) ? 0 : 1;
  return {groups.joins(own, away), groups.joins(other, 1 - away)};
}

/// Makes the list that of all ranks, and returns where this rank's part begins.
std::size_t gather_links(MPI_Comm comm, std::vector<Link>& links) {
  constexpr std::size_t width = 5;
  std::vector<double> mine;
  for (const auto& [own, other, diagonal] : links) {
    for (const Index value :
         {Index{own.body}, own.cell, Index{other.body}, other.cell, Index{diagonal}})
      mine.push_back(static_cast<double>(value));
  }
  std::vector<double> numbers;
  const std::size_t first = gather_on_all(comm, mine, numbers) / width;
  links.clear();
  for (std::size_t n = 0; n < numbers.size(); n += width) {
    const auto at = [&](std::size_t place) { return static_cast<int>(numbers[n + place]); };
    links.push_back({{at(0), at(1)}, {at(2), at(3)}, at(4)});
  }
  return first;
}

}  // namespace

BodyLinks::BodyLinks(const Layout& layout, const BodyMap& bodies) {
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    for (int diagonal = 1; diagonal <= 2 * layout.dim(); ++diagonal) {
      const Index next = layout.at(reached_by(diagonal, cell));
      const Link link = {{bodies.of_cell[n], n}, {bodies.of_cell[next], next}, diagonal};
      if (link.own.body != link.other.body &&
          std::max(link.own.body, link.other.body) < bodies.count)
        links_.push_back(link);
    }
  });
  conductances_.resize(links_.size());
}

BodyLinks BodyLinks::coarsened(const LevelShape& fine, const LevelShape& coarse) {
  BodyLinks next;
  std::map<std::tuple<int, Index, int, Index, int>, std::size_t> places;
  for (const Link& link : links_) {
    const Link parent = {{link.own.body, group_of(link.own.cell, fine, coarse)},
                         {link.other.body, group_of(link.other.cell, fine, coarse)},
                         link.diagonal};
    const auto [place, added] =
        places.emplace(std::tuple(parent.own.body, parent.own.cell, parent.other.body,
                                  parent.other.cell, parent.diagonal),
                       next.links_.size());
    if (added) next.links_.push_back(parent);
    descents_.push_back({place->second, paired_behind(link, fine, coarse)});
  }
  const std::size_t first = coarse.gathered ? gather_links(fine.comm, next.links_) : 0;
  for (Descent& descent : descents_) descent.parent += first;
  next.conductances_.resize(next.links_.size());
  return next;
}

void BodyLinks::load(const BasicStencil<float>& matrix) {
  for (std::size_t n = 0; n < links_.size(); ++n)
    conductances_[n] = -matrix.diagonal(links_[n].diagonal)[links_[n].own.cell];
}

// The centre of a pair lies half a coupling farther from the surface than that of its nearer cell.
void BodyLinks::lengthen(int body, const BasicStencil<float>& matrix) {
  for (std::size_t n = 0; n < links_.size(); ++n) {
    const Link& link = links_[n];
    for (int far = 0; far < 2; ++far) {
      const End& end = far == 1 ? link.other : link.own;
      if (end.body != body || !descents_[n].paired_behind[far]) continue;
      const int side = points_up(link) ? far : 1 - far;
      const float behind = -matrix.diagonal(1 + 2 * axis_of(link) + side)[end.cell];
      if (behind > 0) descents_[n].resistance += 0.5F / behind;
    }
  }
}

// No link loses more than a coupling within a body would, or the correction could overshoot.
void BodyLinks::sum_into(const LevelShape& fine, const LevelShape& shape, BodyLinks& coarse) {
  std::ranges::fill(coarse.conductances_, 0.0F);
  for (std::size_t n = 0; n < links_.size(); ++n) {
    const float loss = conductances_[n] * std::exchange(descents_[n].resistance, 0.0F);
    coarse.conductances_[descents_[n].parent] += conductances_[n] / (1 + std::min(loss, 1.0F));
  }
  if (shape.gathered) sum_over_ranks(fine.comm, coarse.conductances_);
}

}  // namespace ingot
