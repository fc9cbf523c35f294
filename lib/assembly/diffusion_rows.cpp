#include "assembly/diffusion_rows.hpp"

#include <cmath>

namespace ingot {
namespace {

/// The cells of a uniform grid differ in width by up to their number times the rounding of a
/// double.
constexpr double width_rounding = 2e-13;

bool alike(const double* one, const double* other, Index length) {
  return other != nullptr && std::equal(one, one + length, other, [](double a, double b) {
           return std::abs(a - b) <= width_rounding * std::abs(a);
         });
}

}  // namespace

DiffusionRows::DiffusionRows(const Layout& layout, const Stencil& stencil, bool copy)
    : lines_(layout.size()[1] + 1) {
  for (int stored = 0; stored <= layout.dim(); ++stored) {
    std::vector<const double*>& firsts = firsts_[stored];
    firsts.resize(lines_ * (layout.size()[2] + 1));
    const double* values = stored == 0 ? stencil.centre() : stencil.lower(stored - 1);
    for (const Row row : stored == 0 ? layout.rows() : layout.face_rows(stored - 1)) {
      const Index place = row.j + row.k * lines_;
      const double* own = firsts[place] = values + row.start;
      if (!copy) continue;
      const double* before = row.j > 0 ? firsts[place - 1] : nullptr;
      const double* below = row.k > 0 ? firsts[place - lines_] : nullptr;
      if (alike(own, before, row.length)) {
        firsts[place] = before;
      } else if (alike(own, below, row.length)) {
        firsts[place] = below;
      } else {
        firsts[place] =
            distinct_.emplace_back(std::make_unique<std::vector<double>>(own, own + row.length))
                ->data();
      }
    }
  }
}

DiffusionRows DiffusionRows::view_of(const Layout& layout, const Stencil& stencil) {
  return {layout, stencil, false};
}

DiffusionRows DiffusionRows::distinct_of(const Layout& layout, const Stencil& stencil) {
  return {layout, stencil, true};
}

}  // namespace ingot
