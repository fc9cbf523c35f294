#include "scheme/flow/leak.hpp"

#include <cmath>

namespace ingot {

// Even a leak along the lines of equal concentration does harm, as it stands for a pressure that
// has yet to turn the flow across them. So the drift takes no account of direction.
Leak squared_leak(const Workspace& work, double dt, const State& state, const Field& drag,
                  const FaceField& mobility, const Field& phi) {
  Leak squares;
  for_each_cell(work.regions.metal(), [&](Index n, const Triple& cell) {
    double speed = 0;
    Composition slopes{};
    for (int way = 0; way < 2 * work.melt.dim(); ++way) {
      const int axis = way / 2;
      const Index above = n + way % 2 * work.melt.stride(axis);
      const Index below = above - work.melt.stride(axis);
      if (mobility[axis][above] == 0) continue;
      Triple face = cell;
      face[axis] += way % 2;
      const double weight = std::pow(work.cells.inverse_distance[axis].at(face), 2) / 2;
      const double stopped = 1 - 1 / (1 + dt * (drag[below] + drag[above]) / 2);
      speed += weight * std::pow(stopped * (phi[above] - phi[below]), 2);
      for (std::size_t solute = 0; solute < state.solutes(); ++solute) {
        const Field& liquid = state.liquid(solute);
        slopes[solute] += weight * std::pow(liquid[above] - liquid[below], 2);
      }
    }
    const double square = work.cells.volume.at(cell) * speed;
    squares.speed += square;
    for (std::size_t solute = 0; solute < state.solutes(); ++solute)
      squares.drift[solute] += square * slopes[solute];
  });
  return squares;
}

}  // namespace ingot
