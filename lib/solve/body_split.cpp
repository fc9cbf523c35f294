#include "solve/body_split.hpp"

#include "grid/simd.hpp"

namespace ingot {

BodySplit::BodySplit(const Grid& grid, const BodyMap& bodies)
    : bodies_(bodies),
      matrix_(grid.layout(), BasicStencil<float>::general),
      values_(grid.layout()) {
  for (int body = 0; body < bodies.count; ++body) {
    const auto holds = [&](Index n) { return bodies.of_cell[n] == body; };
    shapes_.push_back(plan_levels(Grid(grid, grid.layout().cropped(holds))));
  }
}

void BodySplit::copy_within(int body, Index reach, const float* from, float* to) const {
  const std::uint8_t* of_cell = bodies_.of_cell.data();
  for (const Row row : shapes_[body].front().layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      to[n] = from[n] * (((of_cell[n] ^ body) | (of_cell[n + reach] ^ body)) == 0 ? 1.0F : 0.0F);
    }
  }
}

const BasicStencil<float>& BodySplit::matrix_of(int body, const Level& finest) {
  const Layout& layout = finest.shape.layout;
  for (int index = 0; index <= 2 * layout.dim(); ++index) {
    copy_within(body, layout.at(reached_by(index, {})) - layout.at({}),
                finest.matrix.diagonal(index), matrix_.diagonal(index));
  }
  exchange_couplings(finest.halo, matrix_);
  return matrix_;
}

void BodySplit::restrict_sum(int body, const Values& from, const LevelShape& coarse, Values& to) {
  copy_within(body, 0, from.data(), values_.data());
  ingot::restrict_sum(shapes_[body].front(), values_, coarse, to);
}

void BodySplit::prolong_add(int body, const LevelShape& coarse, const Values& from, Values& to) {
  const LevelShape& fine = shapes_[body].front();
  values_.fill(0, fine.layout);
  ingot::prolong_add(coarse, from, fine, values_);
  const std::uint8_t* of_cell = bodies_.of_cell.data();
  const float* correction = values_.data();
  float* x = to.data();
  for (const Row row : fine.layout.rows()) {
    INGOT_SIMD
    for (Index n = row.start; n < row.end(); ++n) {
      x[n] += correction[n] * (of_cell[n] == body ? 1.0F : 0.0F);
    }
  }
}

}  // namespace ingot
