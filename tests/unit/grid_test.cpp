#include <fmt/format.h>
#include "grid/partition.hpp"
#include "grid/pockets.hpp"
#include "grid/statistics.hpp"
#include "petsc/collective.hpp"

#include "grid/pool.hpp"
#include "io/sampler.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

/// The cells that are joined to `seed`, in a box whose x is periodic.
std::vector<int> flood(const Samples& wet, const Triple& size, int seed) {
  std::vector<int> cells = {seed};
  const Triple stride = {1, size[0], size[0] * size[1]};
  for (std::size_t done = 0; done < cells.size(); ++done) {
    for (int side = 0; side < 6; ++side) {
      const int axis = side / 2;
      const int from = cells[done] / stride[axis] % size[axis];
      int to = from + 2 * (side % 2) - 1;
      if (axis == 0) to = (to + size[0]) % size[0];
      const int next = cells[done] + (to - from) * stride[axis];
      if (to >= 0 && to < size[axis] && wet[next] > 0 && std::ranges::count(cells, next) == 0)
        cells.push_back(next);
    }
  }
  return cells;
}

// Each pattern comes twice, as its pockets are then remembered.
TEST(Partition, PocketsHoldWhatAFloodReaches) {
  const Grid grid(PETSC_COMM_WORLD, box({6, 7, 9}, 1, {true, false, false}));
  Pockets pockets(grid, grid.layout().rows());
  for (int turn = 0; turn < 24; ++turn) {
    Field wet = noise(grid, turn / 2);
    for (Index n = 0; n < grid.layout().padded_cells(); ++n) wet[n] -= 0.35;
    const Samples whole = gather(grid, wet);
    pockets.find(wet);
    pockets.for_each_wet([&](Index /*n*/, const Triple& cell, std::size_t piece) {
      pockets.add(piece, -grid.start()[2] - cell[2], {1, 0, 0, 0});
    });
    pockets.merge();
    pockets.for_each_wet([&](Index /*n*/, const Triple& cell, std::size_t piece) {
      std::map<double, double> expected, found;
      for (const int joined : flood(whole, {6, 7, 9}, static_cast<int>(grid.natural_index(cell))))
        ++expected[-std::floor(joined / 42.0)];
      for (const Pockets::Tally& tally : pockets.layers_of(piece))
        found[tally.layer] = tally.sums[0];
      EXPECT_EQ(found, expected) << turn;
    });
  }
}

TEST(Partition, GhostsHoldTheirOwnersValues) {
  const Grid grid(PETSC_COMM_WORLD, box({4, 5, 7}, 1, {true, true, true}));
  const Field field = noise(grid, 1);
  const Samples whole = gather(grid, field);
  for_each_cell(grid.layout().padded_rows(), [&](Index n, Triple cell) {
    for (int axis = 0; axis < 3; ++axis) {
      const int count = grid.domain().cells(axis);
      cell[axis] = (grid.start()[axis] + cell[axis] + count) % count - grid.start()[axis];
    }
    EXPECT_EQ(field[n], whole[grid.natural_index(cell)]);
  });
}

TEST(Partition, SamplingIsExactForLinearFields) {
  const Grid grid(PETSC_COMM_WORLD, box({7, 6, 9}, 3));
  const auto linear = [](const Point& p) { return 1 + 2 * p[0] - 3 * p[1] + 5 * p[2]; };
  const Field field = sampled(grid, linear);
  Random random(1);
  std::vector<Point> points(50);
  for (Point& point : points)
    point = {random.between(0.1, 0.9), random.between(0.1, 0.9), random.between(0.1, 0.9)};
  const Samples values =
      Sampler(RegionMap(grid), points).sample({stored_quantity("field", "", field)});
  for (std::size_t n = 0; n < points.size(); ++n) EXPECT_NEAR(values[n], linear(points[n]), 1e-12);
}

TEST(Partition, AllRanksLearnWhereTheWorstCellIs) {
  const Grid grid(PETSC_COMM_WORLD, box({5, 10}));
  const Field field =
      sampled(grid, [](const Point& p) { return p[0] < 0.2 && p[1] > 0.9 ? NAN : p[0]; });
  EXPECT_NEAR(position_of_largest(grid, field)[0], 0.1, 1e-12);
  EXPECT_NEAR(position_of_largest(grid, field)[1], 0.95, 1e-12);
}

TEST(Geometry, GradingGivesTheRatioAtTheNamedWall) {
  for (const int cells : {7, 8}) {
    const Domain domain =
        small_cavity({fmt::format("domain={{size: [1, 2, 3], cells: [{0}, {0}, {0}], "
                                  "grading: [{{min: 4}}, {{max: 3}}, {{both: 2}}]}}",
                                  cells)})
            .domain;
    EXPECT_NEAR(domain.width(0, cells - 1) / domain.width(0, 0), 4, 1e-12);
    EXPECT_NEAR(domain.width(1, 0) / domain.width(1, cells - 1), 3, 1e-12);
    EXPECT_NEAR(domain.width(2, cells / 2) / domain.width(2, 0), 2, 1e-12);
    EXPECT_NEAR(domain.width(2, cells - 1), domain.width(2, 0), 1e-12);
    EXPECT_EQ(domain.volume(), 6);
  }
}

TEST(Geometry, ProcessGridGivesEveryRankACell) {
  EXPECT_EQ(process_grid({100, 13, 60}, 2), (Triple{1, 1, 2}));
  EXPECT_EQ(process_grid({9, 1, 1}, 3), (Triple{3, 1, 1}));
  EXPECT_EQ(process_grid({2, 2, 1}, 4), (Triple{2, 2, 1}));
  expect_error([] { require_process_grid(box({2, 2}), 3); }, "3 ranks; use 2 or fewer");
}

TEST(Pool, NoItemHasTwoBorrowers) {
  Pool<int> pool(2, [] { return 0; });
  const Loan drag = pool.borrow("drag");
  {
    const Loan capacity = pool.borrow("capacity");
    EXPECT_NE(&*drag, &*capacity);
    try {
      static_cast<void>(pool.borrow("inflow"));
      ADD_FAILURE() << "a third loan was given";
    } catch (const std::logic_error& error) {
      EXPECT_STREQ(error.what(),
                   "no work storage is free for 'inflow'; it holds 'drag' 'capacity'");
    }
  }
  EXPECT_NE(&*drag, &*pool.borrow("inflow"));
}

TEST(Partition, RanksShareTheWorkOfACastingInACorner) {
  const Domain domain = box({48, 40, 60});
  const std::vector<Body> bodies = {
      {}, {nullptr, Role::mould}, {make_box({0, 0, 0}, {0.5, 0.6, 0.4}, 3), Role::metal}};
  const Grid grid(PETSC_COMM_WORLD, domain,
                  plan_ownership(domain, bodies, size_of(PETSC_COMM_WORLD)));
  EXPECT_LT(work_imbalance(RegionMap(grid, bodies)), 1.08);
  for (const int ranks : {5, 16, 60}) {
    int blocks = 1;
    const Ownership ownership = plan_ownership(domain, bodies, ranks);
    for (int axis = 0; axis < 3; ++axis) {
      EXPECT_EQ(std::reduce(ownership[axis].begin(), ownership[axis].end()), domain.cells(axis));
      EXPECT_GE(std::ranges::min(ownership[axis]),
                std::min<long>(4, domain.cells(axis) / std::ssize(ownership[axis])));
      blocks *= static_cast<int>(ownership[axis].size());
    }
    EXPECT_EQ(blocks, ranks);
  }
  EXPECT_EQ(plan_ownership(domain, {{}}, 16), Ownership());
}

}  // namespace
}  // namespace ingot::test
