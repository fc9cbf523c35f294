#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "petsc/collective.hpp"
#include "petsc/options.hpp"
#include "solve/linear_solver.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

using petsc::check;

/// Walled and periodic, uniform and graded, with periodic sizes that 3 does not divide.
std::vector<Domain> awkward_domains() {
  return {box({6, 7}),
          box({7, 8}, 3, {true, true}),
          box({2, 5}, 1, {true, false}),
          box({1, 4}, 1, {true, true}),
          box({4, 5, 7}, 2),
          box({5, 1, 4}, 1, {false, false, true}),
          box({4, 2, 5}, 1, {true, true, true})};
}

FaceField varying_diffusivity(const Grid& grid) {
  FaceField faces;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    faces[axis] = noise(grid, axis);
    for (Index n = 0; n < grid.layout().padded_cells(); ++n)
      faces[axis][n] = std::exp(2 * faces[axis][n]);
  }
  return faces;
}

/// A velocity with nothing through the walls.
FaceField random_flux(const Grid& grid, const Metric& cells) {
  FaceField flux;
  for (int axis = 0; axis < grid.dim(); ++axis) {
    flux[axis] = noise(grid, 10 + axis);
    for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
      if (cells.inverse_distance[axis].at(cell) == 0) flux[axis][n] = 0;
    });
    grid.halo().exchange_with_corners(flux[axis]);
  }
  return flux;
}

void expect_same(const Grid& grid, const Stencil& one, const Stencil& other) {
  double worst = 0;
  for_each_cell(grid.layout().rows(), [&](Index n, const Triple& /*cell*/) {
    for (int index = 0; index <= 2 * grid.dim(); ++index) {
      worst = std::max(
          worst, std::abs(one.diagonal(index)[n] - other.diagonal(index)[n]) / one.centre()[n]);
    }
  });
  EXPECT_LT(max_over_ranks(grid.comm(), worst), 1e-13);
}

TEST(Probing, AgreesWithDirectAssemblyForEveryKindOfWall) {
  for (const Domain& domain : awkward_domains()) {
    const Grid grid(PETSC_COMM_WORLD, domain);
    const Metric cells(grid);
    const FaceField faces = varying_diffusivity(grid);
    for (const WallResistance& walls :
         {all_insulated, WallResistance{0, 0.3, insulated, 0, 2, insulated}}) {
      Stencil direct(grid.layout(), Stencil::symmetric);
      assemble_diffusion(grid.layout(), cells, faces, direct);
      for (int wall = 0; wall < 6; ++wall) {
        const int axis = wall / 2;
        for_each_cell(grid.wall_rows(wall), [&](Index n, const Triple& cell) {
          const double half = domain.width(axis, grid.start()[axis] + cell[axis]) / 2;
          const double diffusivity = faces[axis][n + (wall % 2) * grid.layout().stride(axis)];
          direct.centre()[n] += cells.area[axis].at(cell) / (half / diffusivity + walls[wall]);
        });
      }
      const auto diffusivity = [&](int axis, Index face) { return faces[axis][face]; };
      for (const auto symmetry : {Stencil::general, Stencil::symmetric}) {
        expect_same(grid, direct,
                    probe(grid, diffusion_residual(grid, cells, diffusivity, walls), symmetry));
      }
    }
  }
}

TEST(Probing, RecoversTheUpwindMatrixFromAnAffineResidual) {
  for (const Domain& domain : awkward_domains()) {
    const Grid grid(PETSC_COMM_WORLD, domain);
    const Layout& layout = grid.layout();
    const Metric cells(grid);
    const FaceField flux = random_flux(grid, cells);
    const auto diffusion =
        DiffusionRows::distinct_of(layout, probe_diffusion(grid, cells, 0.1, all_insulated));
    Stencil direct(layout, Stencil::general);
    assemble_transport(layout, layout.rows(), &diffusion, flux, direct);
    int evaluations = 0;
    const Residual outflow = [&](const Field& values, Field& residual) {
      ++evaluations;
      net_inflow(layout, layout.rows(), &diffusion, flux, values, 0.5, residual);
      for (Index n = 0; n < layout.padded_cells(); ++n) residual[n] = -residual[n];
    };
    expect_same(grid, direct, probe(grid, outflow, Stencil::general));
    EXPECT_EQ(evaluations, grid.dim() == 2 ? 10 : 28);
  }
}

TEST(Matrices, EveryFormatMultipliesAsTheStencilDoes) {
  for (const Domain& domain : awkward_domains()) {
    const Grid grid(PETSC_COMM_WORLD, domain);
    const Layout& layout = grid.layout();
    const Metric cells(grid);
    Pool<Field> fields(SolverSpace::most_fields, [&] { return Field(grid.layout()); });
    SolverSpace space(grid, fields);
    const Field x = noise(grid, 5);
    pack(layout.rows(), x.data(), petsc::WriteView(space.solution()).data());
    for (const auto& matrix : {make_aij_matrix(grid), make_stencil_matrix(grid, space.fields)}) {
      for (const double diffusivity : {1.0, 0.01, 0.3}) {  // the later loads are in bulk
        const auto diffusion = DiffusionRows::distinct_of(
            layout, probe_diffusion(grid, cells, diffusivity, {0, 1, 0, 1, 0, 1}));
        Stencil stencil(layout, Stencil::general);
        assemble_transport(layout, layout.rows(), &diffusion, random_flux(grid, cells), stencil);
        matrix->load(stencil);
        check(MatMult(matrix->mat(), space.solution(), space.rhs()));
        Field expected(layout);
        Field found(layout);
        multiply(layout, layout.rows(), stencil, x, expected);
        unpack(layout.rows(), petsc::ReadView(space.rhs()).data(), found.data());
        EXPECT_LT(largest_difference(gather(grid, found), gather(grid, expected)), 1e-11);
      }
    }
  }
}

TEST(Matrices, RowsThatAreStoredOnceKeepTheirValues) {
  for (const Domain& domain : awkward_domains()) {
    const Grid grid(PETSC_COMM_WORLD, domain);
    const Stencil whole = probe_diffusion(grid, Metric(grid), 0.3, {0, 1, 0, 1, 0, 1});
    const auto distinct = DiffusionRows::distinct_of(grid.layout(), whole);
    for (const Row row : grid.layout().rows()) {
      for (int index = 0; index <= 2 * grid.dim(); ++index) {
        for (Index n = row.start; n < row.end(); ++n) {
          ASSERT_NEAR(distinct.diagonal(index, row)[n], whole.diagonal(index)[n],
                      1e-11 * std::abs(whole.diagonal(index)[n]));
        }
      }
    }
  }
}

/// Solves a diffusion problem whose coefficient falls by 1e6 across the box, and returns the
/// counts.
SolverCounts solve_front(const Domain& domain, const std::string& options) {
  const petsc::QuietErrors quiet(PETSC_COMM_WORLD);
  petsc::ScopedOptions scoped;
  scoped.add_beneath("-test_ksp_type cg -test_ksp_norm_type unpreconditioned -test_ksp_rtol 1e-8 " +
                     options);
  const Grid grid(PETSC_COMM_WORLD, domain);
  const Metric cells(grid);
  const Field mobility = sampled(grid, [](const Point& p) {
    return std::pow(1e-6, std::clamp(4 * (p[0] + 0.3 * p[1]) - 2, 0.0, 1.0));
  });
  Stencil matrix(grid.layout(), Stencil::symmetric);
  couple_in_series(grid.layout(), cells, mobility, matrix);
  balance_couplings(grid.dim(), grid.layout().rows(), matrix);
  for (Index n = 0; n < grid.layout().padded_cells(); ++n) matrix.centre()[n] *= 1 + 1e-12;
  const Field exact =
      sampled(grid, [](const Point& p) { return std::cos(3 * p[0]) * std::cos(2 * p[1] + p[2]); });
  Field rhs(grid.layout());
  Field solution(grid.layout());
  Field product(grid.layout());
  multiply(grid.layout(), grid.layout().rows(), matrix, exact, rhs);

  Pool<Field> fields(SolverSpace::most_fields, [&] { return Field(grid.layout()); });
  SolverSpace space(grid, fields);
  LinearSolver solver(space, "test", true);
  solver.solve(matrix, rhs, solution, {});
  multiply(grid.layout(), grid.layout().rows(), matrix, solution, product);
  EXPECT_LT(largest_difference(gather(grid, product), gather(grid, rhs)),
            1e-6 * largest_magnitude(gather(grid, rhs)));
  return solver.counts();
}

TEST(Solvers, MultigridIterationsHardlyGrowWithTheGrid) {
  for (const Domain& domain :
       {box({23, 29}), box({75, 91}), box({257, 231}), box({200, 13}), box({13, 15, 17}),
        box({47, 45, 50}), box({37, 41}, 1, {false, true})}) {
    const SolverCounts counts = solve_front(domain, "-test_pc_type ingot_mg");
    EXPECT_LE(counts.iterations, 16) << domain.cells(0) << " x " << domain.cells(1);
    EXPECT_EQ(counts.fallbacks, 0);
  }
}

TEST(Solvers, NorWithTheGradingOfAnyAxes) {
  for (const std::vector<int>& cells : {std::vector{32, 32, 32}, {33, 21, 27}, {75, 60}}) {
    for (unsigned graded = 1; graded < 1U << cells.size(); ++graded) {
      Domain domain = box(cells);
      for (std::size_t axis = 0; axis < cells.size(); ++axis) {
        if ((graded >> axis) % 2 == 1) domain.faces[axis] = graded_faces(1, cells[axis], 30);
      }
      EXPECT_LE(solve_front(domain, "-test_pc_type ingot_mg").iterations, 16)
          << cells[0] << " cells, axes " << graded;
    }
  }
}

TEST(Solvers, ConjugateGradientsOnFieldsKeepPaceWithPetscs) {
  for (const Domain& domain : {box({75, 91}), box({13, 15, 17}), box({37, 41}, 1, {false, true})}) {
    // An option that only PETSc knows leaves the iteration to it.
    const SolverCounts theirs = solve_front(domain, "-test_pc_type ingot_mg -test_ksp_divtol 1e30");
    EXPECT_NEAR(solve_front(domain, "-test_pc_type ingot_mg").iterations, theirs.iterations, 1);
  }
}

TEST(Solvers, AFailedSolveFallsBackToGamg) {
  EXPECT_EQ(solve_front(box({20, 20}), "-test_pc_type none -test_ksp_max_it 2").fallbacks, 1);
}

TEST(Solvers, ASolveThatNothingCompletesThrows) {
  EXPECT_THROW(solve_front(box({20, 20}), "-test_ksp_max_it 1 -test_fallback_ksp_max_it 1"),
               StepFailure);
}

TEST(Solvers, AnUnknownTypeIsBadInput) {
  expect_error([] { solve_front(box({5, 5}), "-test_pc_type gamgg"); }, "gamgg");
}

}  // namespace
}  // namespace ingot::test
