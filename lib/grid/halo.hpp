#pragma once

#include <petscsys.h>

#include <initializer_list>

#include "grid/field.hpp"

namespace ingot {

/// The rank beyond the lower and the upper side along each axis; MPI_PROC_NULL at a wall.
using Neighbours = std::array<std::array<int, 2>, 3>;

/// Fills ghost cells from their owners. Ghosts beyond a wall are left alone. PETSc's own scatters
/// are tied to one precision and one grid, and multigrid levels need neither.
class Halo {
 public:
  /// The most fields that travel in one message.
  static constexpr std::size_t most_fields = 6;

  Halo(MPI_Comm comm, const Layout& layout, const Neighbours& neighbours);

  /// The ghosts that share a face with an owned cell, in one round of messages.
  template <class T>
  void exchange(BasicField<T>& field) const {
    exchange({&field});
  }

  /// The same for several fields, in one message to each neighbour. Empty fields are passed over.
  template <class T>
  void exchange(std::initializer_list<BasicField<T>*> fields) const {
    start(fields, {0, 3});
    finish(fields, {0, 3});
  }

  /// Edge and corner ghosts as well, in one round for each axis.
  void exchange_with_corners(std::initializer_list<Field*> fields) const {
    for (int axis = 0; axis < 3; ++axis) {
      start(fields, {axis, axis + 1});
      finish(fields, {axis, axis + 1});
    }
  }
  void exchange_with_corners(Field& field) const { exchange_with_corners({&field}); }

  /// Exchanges the ghosts of `field`, and calls `visit` with all owned rows, a run of consecutive
  /// ones at a time. Those that need no ghosts come first, while the messages travel.
  template <class T, class Visit>
  void overlap(BasicField<T>& field, Visit visit) const {
    start({&field}, {0, 3});
    for (const auto& [first, count] : inner_runs_) visit(first, count);
    finish({&field}, {0, 3});
    for (const auto& [first, count] : outer_runs_) visit(first, count);
  }

 private:
  struct Link {
    int axis, side, rank, count;
    std::vector<Row> inner, ghost;
    mutable std::vector<std::byte> outgoing, incoming;
  };
  struct Axes {
    int first, end;
    [[nodiscard]] bool hold(int axis) const { return axis >= first && axis < end; }
  };
  using Runs = std::vector<std::pair<std::size_t, std::size_t>>;  ///< first row, and count

  void sort_rows(const Layout& layout, const Neighbours& neighbours);
  template <class T>
  void start(std::initializer_list<BasicField<T>*> fields, Axes axes) const;
  template <class T>
  void finish(std::initializer_list<BasicField<T>*> fields, Axes axes) const;

  MPI_Comm comm_;
  std::vector<Link> links_;
  Runs inner_runs_, outer_runs_;
  mutable std::vector<MPI_Request> requests_;
};

}  // namespace ingot
