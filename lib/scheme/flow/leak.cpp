#include "scheme/flow/leak.hpp"

#include <cmath>

#include "scheme/flow/momentum_terms.hpp"

namespace ingot {

Leak squared_leak(const Workspace& work, double dt, const State& state, const Field& drag,
                  const FaceField& mobility, const Field& phi) {
  const Layout& layout = work.melt;
  Leak squares;
  for (int axis = 0; axis < layout.dim(); ++axis) {
    for (const Row row : layout.rows()) {
      const FaceRow faces(layout, work.cells, axis, row);
      const auto area = work.cells.area[axis].along(row);
      const auto distance = work.cells.distance[axis].along(row);
      for (Index n = row.start; n < row.end(); ++n) {
        const double stopped = 1 - 1 / (1 + dt * faces.mean(drag.data(), n));
        const double speed = stopped * mobility[axis][n] * faces.gradient(phi.data(), n);
        const double square = area[n] * distance[n] * speed * speed;
        squares.speed += square;
        for (std::size_t solute = 0; solute < state.solutes(); ++solute)
          squares.drift[solute] +=
              square * std::pow(faces.gradient(state.liquid(solute).data(), n), 2);
      }
    }
  }
  return squares;
}

}  // namespace ingot
