// How one rank's block of cells lies in memory: x fastest, with one ghost layer on every side.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "geometry/point.hpp"

namespace ingot {

using Index = std::ptrdiff_t;
using Triple = std::array<int, 3>;

/// A run of cells along x; the unit of every vectorized loop.
struct Row {
  Index start;   ///< of its first cell in a field
  Index packed;  ///< the same in an array without ghosts
  Index length;
  int i, j, k;  ///< local indices of its first cell

  [[nodiscard]] Index end() const { return start + length; }
};

using Rows = std::span<const Row>;

/// The field indices from `first` up to, not including, `end`.
struct Span {
  Index first, end;
};

class Layout {
 public:
  Layout(int dim, Triple size);

  /// The same fields, with each row cut down to the piece that holds its `wanted` cells. Pieces
  /// begin and end with whole pairs of cells. Kernels that are given it pass over the rest.
  [[nodiscard]] Layout cropped(const std::function<bool(Index)>& wanted) const;
  [[nodiscard]] bool is_cropped() const { return cropped_; }

  [[nodiscard]] int dim() const { return dim_; }
  [[nodiscard]] const Triple& size() const { return size_; }
  [[nodiscard]] Index stride(int axis) const { return stride_[axis]; }
  [[nodiscard]] Index cells() const {
    return rows_.empty() ? 0 : rows_.back().packed + rows_.back().length;
  }
  [[nodiscard]] Index padded_cells() const { return padded_; }

  /// Local indices run from -1 to size along each axis.
  [[nodiscard]] Index at(int i, int j, int k) const {
    return origin_ + i + j * stride_[1] + k * stride_[2];
  }
  [[nodiscard]] Index at(const Triple& cell) const { return at(cell[0], cell[1], cell[2]); }
  [[nodiscard]] Triple cell_of(Index n) const {
    return {static_cast<int>(n % stride_[1]) - 1, static_cast<int>(n % stride_[2] / stride_[1]) - 1,
            static_cast<int>(n / stride_[2]) - (dim_ == 3 ? 1 : 0)};
  }

  /// The owned cells.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// Calls `visit` with `rows`, a few at a time. Kernels that follow each other on one tile
  /// find its data in cache, which fuses their passes over memory.
  template <class Visit>
  void for_each_tile(Rows rows, Visit visit) const {
    const std::size_t count = std::max(1, 1024 / size_[0]);
    for (std::size_t first = 0; first < rows.size(); first += count) {
      visit(rows.subspan(first, std::min(count, rows.size() - first)));
    }
  }
  /// Every face normal to `axis` of an owned cell. A face has the index of the cell above it.
  [[nodiscard]] const std::vector<Row>& face_rows(int axis) const { return face_rows_[axis]; }
  /// The owned cells and the ghosts.
  [[nodiscard]] const std::vector<Row>& padded_rows() const { return padded_rows_; }
  /// The same in a few long loops, which may take in some cells more.
  [[nodiscard]] const std::vector<Span>& spans() const { return spans_; }
  /// Calls `visit(first, end)` likewise for consecutive owned `rows` and the ghosts between them.
  template <class Visit>
  void for_each_span(Rows rows, Visit visit) const {
    for (std::size_t first = 0, last = 0; first < rows.size(); first = ++last) {
      if (!cropped_) last = rows.size() - 1;
      while (last + 1 < rows.size() && rows[last + 1].start - rows[last].end() <= short_gap) ++last;
      visit(rows[first].start, rows[last].end());
    }
  }
  /// The cells from `low` up to, not including, `high`.
  [[nodiscard]] std::vector<Row> box(Triple low, Triple high) const;

 private:
  /// Running through this many cells costs no more than starting another loop.
  static constexpr Index short_gap = 32;

  /// The rows of `whole`, each cut down to what is within `reach` of an owned row.
  [[nodiscard]] std::vector<Row> near_rows(Rows whole, const std::array<Triple, 2>& reach) const;

  int dim_;
  Triple size_;
  std::array<Index, 3> stride_;
  Index origin_;
  Index padded_;
  std::vector<Row> rows_;
  std::array<std::vector<Row>, 3> face_rows_;
  std::vector<Row> padded_rows_;
  std::vector<Span> spans_;
  bool cropped_ = false;
};

/// Calls `visit(n, cell)` with the field index and local indices of each cell. For set-up and
/// output: it does not vectorize.
template <class Visit>
void for_each_cell(Rows rows, Visit visit) {
  for (const Row& row : rows) {
    for (int i = 0; i < row.length; ++i) visit(row.start + i, Triple{row.i + i, row.j, row.k});
  }
}

/// The same for the few cells that pass `test(n)`. A vectorized count screens short runs of them.
template <class Test, class Visit>
void for_rare_cells(Rows rows, Test test, Visit visit) {
  constexpr Index run = 64;
  for (const Row row : rows) {
    for (Index first = row.start; first < row.end(); first += run) {
      const Index end = std::min(first + run, row.end());
      long count = 0;
#pragma omp simd reduction(+ : count)
      for (Index n = first; n < end; ++n) count += test(n) ? 1 : 0;
      for (Index n = first; count > 0 && n < end; ++n) {
        if (test(n)) visit(n, Triple{row.i + static_cast<int>(n - row.start), row.j, row.k});
      }
    }
  }
}

/// Calls `visit(first, count)` for the runs of `rows` that are not in `part`, which has at most one
/// piece of each, in the same order.
template <class Visit>
void for_each_gap(Rows rows, Rows part, Visit visit) {
  auto piece = part.begin();
  for (const Row& row : rows) {
    if (piece == part.end() || piece->start >= row.end()) {
      visit(row.start, row.length);
      continue;
    }
    visit(row.start, piece->start - row.start);
    visit(piece->end(), row.end() - piece->end());
    ++piece;
  }
}

/// Copies rows of a field to an array without ghosts.
template <class From, class To>
void pack(Rows rows, const From* field, To* packed) {
  for (const Row& row : rows) std::copy_n(field + row.start, row.length, packed + row.packed);
}

template <class From, class To>
void unpack(Rows rows, const From* packed, To* field) {
  for (const Row& row : rows) std::copy_n(packed + row.packed, row.length, field + row.start);
}

}  // namespace ingot
