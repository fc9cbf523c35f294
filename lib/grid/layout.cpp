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
  spans_ = {{0, padded_}};
}

Layout Layout::cropped(const std::function<bool(Index)>& wanted) const {
  Layout part = *this;
  part.cropped_ = true;
  part.rows_.clear();
  for (const Row& row : rows_) {
    Index first = 0;
    Index end = row.length;
    while (first < end && !wanted(row.start + first)) ++first;
    while (end > first && !wanted(row.start + end - 1)) --end;
    if (first == end) continue;
    first -= first % 2;
    end = std::min(end + end % 2, row.length);
    part.rows_.push_back({row.start + first, part.cells(), end - first,
                          row.i + static_cast<int>(first), row.j, row.k});
  }
  for (int axis = 0; axis < dim_; ++axis) {
    Triple above{};
    above[axis] = 1;
    part.face_rows_[axis] = part.near_rows(face_rows_[axis], {Triple{}, above});
  }
  part.padded_rows_ = part.near_rows(padded_rows_, {Triple{1, 1, 1}, Triple{1, 1, 1}});
  part.spans_.clear();
  for (const Row& row : part.padded_rows_) {
    if (part.spans_.empty() || row.start - part.spans_.back().end > short_gap)
      part.spans_.push_back({row.start, 0});
    part.spans_.back().end = row.end();
  }
  return part;
}

std::vector<Row> Layout::near_rows(Rows whole, const std::array<Triple, 2>& reach) const {
  const auto& [below, above] = reach;
  std::vector<const Row*> owned(Index{size_[1]} * size_[2]);
  for (const Row& row : rows_) owned[row.j + Index{row.k} * size_[1]] = &row;
  std::vector<Row> found;
  for (const Row& row : whole) {
    int first = size_[0];
    int end = 0;
    for (int k = std::max(row.k - above[2], 0); k <= std::min(row.k + below[2], size_[2] - 1);
         ++k) {
      for (int j = std::max(row.j - above[1], 0); j <= std::min(row.j + below[1], size_[1] - 1);
           ++j) {
        const Row* near = owned[j + Index{k} * size_[1]];
        if (near == nullptr) continue;
        first = std::min(first, near->i - below[0]);
        end = std::max(end, near->i + static_cast<int>(near->length) + above[0]);
      }
    }
    const Index packed = found.empty() ? 0 : found.back().packed + found.back().length;
    if (end > first)
      found.push_back({at(first, row.j, row.k), packed, end - first, first, row.j, row.k});
  }
  return found;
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
