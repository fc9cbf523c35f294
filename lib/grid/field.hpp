#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "grid/layout.hpp"

namespace ingot {

/// One value for each cell of a Layout, ghosts included.
template <class T>
class BasicField {
 public:
  BasicField() = default;
  explicit BasicField(const Layout& layout, T value = 0)
      : offset_(next_offset()), values_(offset_ + layout.padded_cells(), value) {}

  [[nodiscard]] bool empty() const { return values_.empty(); }
  [[nodiscard]] T* data() { return values_.data() + offset_; }
  [[nodiscard]] const T* data() const { return values_.data() + offset_; }
  T& operator[](Index n) { return values_[offset_ + n]; }
  const T& operator[](Index n) const { return values_[offset_ + n]; }
  /// Copies the values of a field of the same Layout. Unlike assignment, this never allocates.
  void copy_from(const BasicField& other) {
    std::copy_n(other.data(), values_.size() - offset_, data());
  }
  void copy_from(const BasicField& other, const Layout& within) {
    for (const auto [first, end] : within.spans())
      std::copy(other.data() + first, other.data() + end, data() + first);
  }
  void fill(T value, const Layout& within) {
    for (const auto [first, end] : within.spans()) std::fill(data() + first, data() + end, value);
  }
  void fill(T value) { std::fill(values_.begin(), values_.end(), value); }

 private:
  /// Large allocations all start at the same place in a page. Staggering them keeps the dozen
  /// streams of a stencil loop out of each other's cache sets.
  static Index next_offset() {
    static Index lines = 0;
    lines = (lines + 11) % 64;
    return lines * static_cast<Index>(64 / sizeof(T));
  }

  Index offset_ = 0;
  std::vector<T> values_;
};

using Field = BasicField<double>;

/// A value on each cell's lower face along each axis. The third is empty in 2D.
using FaceField = std::array<Field, 3>;

inline FaceField make_face_field(const Layout& layout, double value = 0) {
  FaceField faces;
  for (int axis = 0; axis < layout.dim(); ++axis) faces[axis] = Field(layout, value);
  return faces;
}

}  // namespace ingot
