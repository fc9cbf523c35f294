#pragma once

#include <petscsys.h>

#include "grid/field.hpp"

namespace ingot {

/// The rank beyond the lower and the upper side along each axis; MPI_PROC_NULL at a wall.
using Neighbours = std::array<std::array<int, 2>, 3>;

/// Fills ghost cells from their owners. Ghosts beyond a wall are left alone. PETSc's own scatters
/// are tied to one precision and one grid, and multigrid levels need neither.
class Halo {
 public:
  Halo(MPI_Comm comm, const Layout& layout, const Neighbours& neighbours);

  /// The ghosts that share a face with an owned cell, in one round of messages.
  template <class T>
  void exchange(BasicField<T>& field) const {
    transfer(field.data(), 0, 3);
  }

  /// Edge and corner ghosts as well, in one round for each axis.
  void exchange_with_corners(Field& field) const {
    for (int axis = 0; axis < 3; ++axis) transfer(field.data(), axis, axis + 1);
  }

 private:
  struct Link {
    int axis, side, rank, count;
    std::vector<Row> inner, ghost;
    mutable std::vector<std::byte> outgoing, incoming;
  };

  template <class T>
  void transfer(T* values, int first_axis, int end_axis) const;

  MPI_Comm comm_;
  std::vector<Link> links_;
};

}  // namespace ingot
