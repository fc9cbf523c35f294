#include "grid/layout.hpp"

namespace ingot {

Layout::Layout(int dim, Triple size)
    : dim_(dim),
      size_(size),
      stride_{1, size[0] + 2, Index{size[0] + 2} * (size[1] + 2)},
      origin_(1 + stride_[1] + (dim == 3 ? stride_[2] : 0)),
      padded_(stride_[2] * (dim == 3 ? size[2] + 2 : 1)) {
  rows_ = box({0, 0, 0}, size);
  Triple low = {0, 0, 0};
  Triple high = size;
  for (int axis = 0; axis < dim; ++axis) {
    Triple faces = size;
    ++faces[axis];
    face_rows_[axis] = box({0, 0, 0}, faces);
    --low[axis];
    ++high[axis];
  }
  padded_rows_ = box(low, high);
}

std::vector<Row> Layout::box(Triple low, Triple high) const {
  std::vector<Row> rows;
  const Index length = high[0] - low[0];
  Index packed = 0;
  for (int k = low[2]; k < high[2]; ++k) {
    for (int j = low[1]; j < high[1]; ++j, packed += length) {
      rows.push_back({at(low[0], j, k), packed, length, low[0], j, k});
    }
  }
  return rows;
}

}  // namespace ingot
