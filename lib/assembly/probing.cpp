#include "assembly/probing.hpp"

#include <cstdint>

namespace ingot {

Stencil probe(const Grid& grid, const Residual& residual, Stencil::Symmetry symmetry) {
  const Layout& layout = grid.layout();
  // Ghosts are coloured by their unwrapped global index and never exchanged, so the two ends of a
  // periodic axis cannot clash, whatever its length.
  const auto colour_of = [&](const Triple& cell) {
    int colour = 0;
    for (int axis = grid.dim() - 1; axis >= 0; --axis) {
      colour = 3 * colour + (grid.start()[axis] + cell[axis] + 3) % 3;
    }
    return colour;
  };
  BasicField<std::uint8_t> colours(layout);
  for_each_cell(layout.padded_rows(), [&](Index n, const Triple& cell) {
    colours[n] = static_cast<std::uint8_t>(colour_of(cell));
  });

  Field values(layout);
  Field constant(layout);
  Field response(layout);
  residual(values, constant);
  Stencil matrix(layout, symmetry);
  for (int colour = 0; colour < (grid.dim() == 2 ? 9 : 27); ++colour) {
    for (Index n = 0; n < layout.padded_cells(); ++n) values[n] = colours[n] == colour ? 1 : 0;
    residual(values, response);
    for_each_cell(layout.rows(), [&](Index n, const Triple& /*cell*/) {
      const double entry = response[n] - constant[n];
      if (colours[n] == colour) matrix.centre()[n] = entry;
      for (int axis = 0; axis < grid.dim(); ++axis) {
        if (colours[n - layout.stride(axis)] == colour) matrix.lower(axis)[n] = entry;
        if (colours[n + layout.stride(axis)] == colour) matrix.upper(axis)[n] = entry;
      }
    });
  }
  return matrix;
}

}  // namespace ingot
