#include "scheme/grains/sieve.hpp"

#include <cmath>

namespace ingot {

// A cell closes as it locks. One that nothing supports is all loose, and stays open.
void Sieve::follow(const Layout& melt, const FaceField& flux, const State& old) {
  const double* looseness = old.looseness.data();
  const double* fraction = old.liquid_fraction.data();
  const double most_liquid = 1 - law_.first_locking();
  faces_.clear();
  for (int axis = 0; axis < melt.dim(); ++axis) {
    const Index back = melt.stride(axis);
    const double* flow = flux[axis].data();
    const auto enters_bed = [=](Index n) {
      return flow[n] != 0 && (flow[n] > 0 ? fraction[n] : fraction[n - back]) < most_liquid;
    };
    for_rare_cells(melt.face_rows(axis), enters_bed, [&](Index n, const Triple& /*face*/) {
      const Index bed = flow[n] > 0 ? n : n - back;
      const Index slurry = flow[n] > 0 ? n - back : n;
      if (looseness[bed] == 1 || !regions_.is_metal(bed) || !regions_.is_metal(slurry)) return;
      faces_.push_back(
          {axis, slurry, bed, std::abs(flow[n]) * law_.locked_share(1 - fraction[bed])});
    });
  }
}

void Sieve::open_along(const Field& under_ceiling) {
  if (under_ceiling.empty()) return;
  std::erase_if(faces_, [&](const Face& face) {
    return face.axis + 1 < regions_.grid().dim() && under_ceiling[face.bed] > 0;
  });
}

void Sieve::close(Stencil& matrix) const {
  for (const Face& face : faces_) {
    matrix.centre()[face.slurry] -= face.flow;
    (face.slurry < face.bed ? matrix.lower(face.axis) : matrix.upper(face.axis))[face.bed] +=
        face.flow;
  }
}

void Sieve::weigh(const Field& grains) {
  for (Face& face : faces_) face.flow *= grains[face.slurry];
  std::erase_if(faces_, [](const Face& face) { return face.flow == 0; });
}

}  // namespace ingot
