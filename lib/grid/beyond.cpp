#include "grid/beyond.hpp"

namespace ingot {

Beyond::Beyond(const RegionMap& regions, int axis, int side)
    : stride((2 * side - 1) * regions.grid().layout().stride(axis)),
      reach(regions.grid().layout()),
      normal{reach, reach, reach} {
  const Domain& domain = regions.grid().domain();
  for (const Contact& contact : regions.contacts()) {
    if (contact.axis != axis || !regions.owns(contact, 1 - side)) continue;
    const Index n = contact.cells[1 - side];
    const int face = regions.grid().start()[axis] + contact.cell[axis];
    reach[n] = (2 * side - 1) * contact.offset / domain.width(axis, face - side);
    if (axis == 0 && contact.offset != 0) {
      reach[n] *= domain.girth(domain.faces[0][face] + contact.offset / 2) /
                  domain.girth(domain.centre(0, face - side));
    }
    for (int a = 0; a < 3; ++a) normal[a][n] = contact.normal[a];
  }
  auto& [x, y, z] = normal;
  regions.grid().halo().exchange_with_corners({&reach, &x, &y, &z});
}

}  // namespace ingot
