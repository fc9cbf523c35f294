#include "grid/halo.hpp"

namespace ingot {

Halo::Halo(MPI_Comm comm, const Layout& layout, const Neighbours& neighbours) : comm_(comm) {
  for (int axis = 0; axis < layout.dim(); ++axis) {
    for (int side = 0; side < 2; ++side) {
      if (neighbours[axis][side] == MPI_PROC_NULL) continue;
      // A layer takes in the ghosts of the earlier axes, which is how corners travel.
      const auto layer = [&](int index) {
        Triple low = {0, 0, 0};
        Triple high = layout.size();
        for (int earlier = 0; earlier < axis; ++earlier) {
          --low[earlier];
          ++high[earlier];
        }
        low[axis] = index;
        high[axis] = index + 1;
        return layout.box(low, high);
      };
      const int size = layout.size()[axis];
      const std::vector<Row> inner = layer(side == 0 ? 0 : size - 1);
      const auto count = static_cast<int>(inner.back().packed + inner.back().length);
      const std::vector<std::byte> buffer(most_fields * count * sizeof(double));
      links_.push_back({axis, side, neighbours[axis][side], count, inner,
                        layer(side == 0 ? -1 : size), buffer, buffer});
    }
  }
  requests_.reserve(2 * links_.size());
  sort_rows(layout, neighbours);
}

void Halo::sort_rows(const Layout& layout, const Neighbours& neighbours) {
  const auto touches = [&](int axis, int low, int high) {
    return (low == 0 && neighbours[axis][0] != MPI_PROC_NULL) ||
           (high == layout.size()[axis] - 1 && neighbours[axis][1] != MPI_PROC_NULL);
  };
  for (std::size_t n = 0; n < layout.rows().size(); ++n) {
    const Row& row = layout.rows()[n];
    const bool outer = touches(0, 0, layout.size()[0] - 1) || touches(1, row.j, row.j) ||
                       (layout.dim() == 3 && touches(2, row.k, row.k));
    Runs& runs = outer ? outer_runs_ : inner_runs_;
    if (runs.empty() || runs.back().first + runs.back().second != n) runs.emplace_back(n, 0);
    ++runs.back().second;
  }
}

template <class T>
void Halo::start(std::initializer_list<BasicField<T>*> fields, Axes axes) const {
  MPI_Datatype type = sizeof(T) == sizeof(double) ? MPI_DOUBLE : MPI_FLOAT;
  for (const Link& link : links_) {
    if (!axes.hold(link.axis)) continue;
    int count = 0;
    for (const BasicField<T>* field : fields) {
      if (field->empty()) continue;
      pack(link.inner, field->data(), reinterpret_cast<T*>(link.outgoing.data()) + count);
      count += link.count;
    }
    const int heading = 2 * link.axis + link.side;
    MPI_Request& receiving = requests_.emplace_back();
    static_cast<void>(
        MPI_Irecv(link.incoming.data(), count, type, link.rank, heading ^ 1, comm_, &receiving));
    MPI_Request& sending = requests_.emplace_back();
    static_cast<void>(
        MPI_Isend(link.outgoing.data(), count, type, link.rank, heading, comm_, &sending));
  }
}

template <class T>
void Halo::finish(std::initializer_list<BasicField<T>*> fields, Axes axes) const {
  if (requests_.empty()) return;
  static_cast<void>(
      MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE));
  requests_.clear();
  for (const Link& link : links_) {
    if (!axes.hold(link.axis)) continue;
    const T* received = reinterpret_cast<const T*>(link.incoming.data());
    for (BasicField<T>* field : fields) {
      if (field->empty()) continue;
      unpack(link.ghost, received, field->data());
      received += link.count;
    }
  }
}

template void Halo::start(std::initializer_list<BasicField<float>*>, Axes) const;
template void Halo::start(std::initializer_list<Field*>, Axes) const;
template void Halo::finish(std::initializer_list<BasicField<float>*>, Axes) const;
template void Halo::finish(std::initializer_list<Field*>, Axes) const;

}  // namespace ingot
