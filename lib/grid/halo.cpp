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
      const std::vector<std::byte> buffer(count * sizeof(double));
      links_.push_back({axis, side, neighbours[axis][side], count, inner,
                        layer(side == 0 ? -1 : size), buffer, buffer});
    }
  }
}

template <class T>
void Halo::transfer(T* values, int first_axis, int end_axis) const {
  MPI_Datatype type = sizeof(T) == sizeof(double) ? MPI_DOUBLE : MPI_FLOAT;
  std::array<MPI_Request, 12> requests{};
  int pending = 0;
  for (const Link& link : links_) {
    if (link.axis < first_axis || link.axis >= end_axis) continue;
    const int heading = 2 * link.axis + link.side;
    static_cast<void>(MPI_Irecv(link.incoming.data(), link.count, type, link.rank, heading ^ 1,
                                comm_, &requests[pending++]));
    pack(link.inner, values, reinterpret_cast<T*>(link.outgoing.data()));
    static_cast<void>(MPI_Isend(link.outgoing.data(), link.count, type, link.rank, heading, comm_,
                                &requests[pending++]));
  }
  if (pending == 0) return;
  static_cast<void>(MPI_Waitall(pending, requests.data(), MPI_STATUSES_IGNORE));
  for (const Link& link : links_) {
    if (link.axis < first_axis || link.axis >= end_axis) continue;
    unpack(link.ghost, reinterpret_cast<const T*>(link.incoming.data()), values);
  }
}

template void Halo::transfer(float*, int, int) const;
template void Halo::transfer(double*, int, int) const;

}  // namespace ingot
