#include "grid/grid.hpp"

#include <fmt/format.h>
#include <petscdmda.h>

#include "ingot/error.hpp"
#include "petsc/collective.hpp"

namespace ingot {
namespace {

using petsc::check;

petsc::OwnedDM distribute(MPI_Comm comm, const Domain& domain, const Ownership& ownership) {
  Triple split = require_process_grid(domain, size_of(comm));
  std::array<std::vector<PetscInt>, 3> counts;
  for (int axis = 0; axis < 3 && !ownership[axis].empty(); ++axis) {
    counts[axis].assign(ownership[axis].begin(), ownership[axis].end());
    split[axis] = static_cast<int>(counts[axis].size());
  }
  const auto given = [&](int axis) { return counts[axis].empty() ? nullptr : counts[axis].data(); };
  const auto boundary = [&](int axis) {
    return domain.periodic[axis] ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;
  };
  petsc::OwnedDM dm;
  check(DMDACreate3d(comm, boundary(0), boundary(1), boundary(2), DMDA_STENCIL_STAR,
                     domain.cells(0), domain.cells(1), domain.cells(2), split[0], split[1],
                     split[2], 1, 1, given(0), given(1), given(2), dm.out()));
  check(DMSetUp(dm));
  return dm;
}

/// The first indices of the owned block, and its size.
std::array<Triple, 2> corners(DM dm) {
  std::array<PetscInt, 3> start{};
  std::array<PetscInt, 3> size{};
  check(DMDAGetCorners(dm, &start[0], &start[1], &start[2], &size[0], &size[1], &size[2]));
  std::array<Triple, 2> result{};
  std::copy(start.begin(), start.end(), result[0].begin());
  std::copy(size.begin(), size.end(), result[1].begin());
  return result;
}

Neighbours neighbours_of(DM dm) {
  const PetscMPIInt* ranks = nullptr;  // 3 x 3 x 3, with this rank in the middle
  check(DMDAGetNeighbors(dm, &ranks));
  Neighbours neighbours{};
  for (int axis = 0, stride = 1; axis < 3; ++axis, stride *= 3) {
    for (int side = 0; side < 2; ++side) {
      const int rank = ranks[13 + (2 * side - 1) * stride];
      neighbours[axis][side] = rank < 0 ? MPI_PROC_NULL : rank;
    }
  }
  return neighbours;
}

}  // namespace

Triple require_process_grid(const Domain& domain, int ranks) {
  if (const auto split = process_grid(domain.cells(), ranks)) return *split;
  int fewer = static_cast<int>(std::min<double>(ranks, domain.cell_count()));
  while (!process_grid(domain.cells(), fewer)) --fewer;
  throw Error(Status::bad_input,
              fmt::format("domain.cells: this grid cannot be divided into blocks for {} ranks; use "
                          "{} or fewer ranks, or more cells",
                          ranks, fewer));
}

Grid::Grid(MPI_Comm comm, Domain domain, const Ownership& ownership)
    : domain_(std::move(domain)),
      dm_(std::make_shared<petsc::OwnedDM>(distribute(comm, domain_, ownership))),
      comm_(comm),
      start_(corners(dm())[0]),
      neighbours_(neighbours_of(dm())),
      layout_(domain_.dim, corners(dm())[1]),
      halo_(comm_, layout_, neighbours_) {}

Grid::Grid(const Grid& whole, Layout part)
    : domain_(whole.domain_),
      dm_(whole.dm_),
      comm_(whole.comm_),
      start_(whole.start_),
      neighbours_(whole.neighbours_),
      layout_(std::move(part)),
      halo_(comm_, layout_, neighbours_) {}

std::vector<int> Grid::ownership(int axis) const {
  std::array<const PetscInt*, 3> counts{};
  check(DMDAGetOwnershipRanges(dm(), &counts[0], &counts[1], &counts[2]));
  std::vector<int> found;
  for (int cells = 0; cells < domain_.cells(axis);)
    cells += found.emplace_back(static_cast<int>(counts[axis][found.size()]));
  return found;
}

Point Grid::centre(const Triple& local) const {
  Point point{};
  for (int axis = 0; axis < 3; ++axis)
    point[axis] = domain_.centre(axis, start_[axis] + local[axis]);
  return point;
}

Index Grid::natural_index(const Triple& local) const {
  Index index = 0;
  for (int axis = 2; axis >= 0; --axis) {
    index = index * domain_.cells(axis) + start_[axis] + local[axis];
  }
  return index;
}

std::vector<Row> Grid::wall_rows(int wall) const {
  const int axis = wall / 2;
  if (axis >= dim() || neighbours_[axis][wall % 2] != MPI_PROC_NULL) return {};
  Triple low = {0, 0, 0};
  Triple high = layout_.size();
  low[axis] = wall % 2 == 0 ? 0 : high[axis] - 1;
  high[axis] = low[axis] + 1;
  return layout_.box(low, high);
}

}  // namespace ingot
