#include "scheme/solute/meniscus.hpp"

namespace ingot {
namespace {

/// From this much solid on, a cell passes none of its excess along the ceiling.
constexpr double solid_under_meniscus = 0.01;

}  // namespace

Meniscus::Meniscus(const Workspace& work) : work_(work), flux_(make_face_field(work.layout)) {}

void Meniscus::follow(const Field& liquid_fraction) {
  const Layout& layout = work_.melt;
  const Field& under_ceiling = work_.feeding->under_ceiling();
  for (int axis = 0; axis < layout.dim(); ++axis) {
    flux_[axis].copy_from(work_.flux[axis], layout);
    if (axis + 1 == layout.dim()) return;
    for_each_cell(layout.face_rows(axis), [&](Index n, const Triple& /*cell*/) {
      const Index back = n - layout.stride(axis);
      double& flux = flux_[axis][n];
      if (under_ceiling[flux > 0 ? n : back] == 0) return;
      flux *= std::max(1 - (1 - liquid_fraction[flux > 0 ? back : n]) / solid_under_meniscus, 0.0);
    });
  }
}

}  // namespace ingot
