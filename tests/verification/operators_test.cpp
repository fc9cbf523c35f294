// Manufactured solutions: each operator is applied to a known function, on two grids.
#include <fmt/format.h>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "assembly/flux_correction.hpp"
#include "petsc/options.hpp"
#include "solve/linear_solver.hpp"
#include "support/fixtures.hpp"

namespace ingot::test {
namespace {

double order_of(const std::function<double(int)>& error, int cells) {
  return std::log2(error(cells) / error(2 * cells));
}

/// Where the unknown of a cell sits.
Point node_of(const Grid& grid, const Triple& cell, int staggered) {
  Point point = grid.centre(cell);
  if (staggered >= 0)
    point[staggered] = grid.domain().faces[staggered][grid.start()[staggered] + cell[staggered]];
  return point;
}

/// The error in solving -lap u = f for u = the product of sin(pi x), which is zero on all walls.
double poisson_error(const Domain& domain, int staggered) {
  petsc::ScopedOptions options;
  options.add_beneath("-test_ksp_rtol 1e-11 -test_ksp_type bcgs");
  const Grid grid(PETSC_COMM_WORLD, domain);
  const Layout& layout = grid.layout();
  const Metric metric(grid, staggered);
  Stencil matrix = probe_diffusion(grid, metric, 1, {});
  Field exact(layout);
  Field rhs(layout);
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    exact[n] = 1;
    for (int axis = 0; axis < grid.dim(); ++axis)
      exact[n] *= std::sin(pi * node_of(grid, cell, staggered)[axis]);
    rhs[n] = grid.dim() * pi * pi * exact[n] * metric.volume.at(cell);
    if (staggered >= 0 && node_of(grid, cell, staggered)[staggered] == 0) matrix.centre()[n] = 1e30;
  });
  Pool<Field> fields(SolverSpace::most_fields, [&] { return Field(grid.layout()); });
  SolverSpace space(grid, fields);
  Field solution(layout);
  LinearSolver(space, "test", false).solve(matrix, rhs, solution, {});
  return largest_difference(gather(grid, solution), gather(grid, exact));
}

TEST(Operators, DiffusionIsSecondOrderOnCellsAndFaces) {
  for (const double grading : {1.0, 3.0}) {
    for (const int staggered : {Metric::centred, 0, 1}) {
      EXPECT_NEAR(order_of(
                      [&](int n) {
                        return poisson_error(box({n, n}, grading), staggered);
                      },
                      16),
                  2, 0.15);
    }
    EXPECT_NEAR(order_of(
                    [&](int n) {
                      return poisson_error(box({n, n, n}, grading), 2);
                    },
                    24),
                2, 0.15);
  }
}

/// The mean error of div(u phi) in a periodic box, for u = (1 + sin(2 pi y) / 2, -0.7 + cos(2 pi
/// x)).
double convection_error(int cells, double grading, int staggered, bool corrected) {
  const Grid grid(PETSC_COMM_WORLD, box({cells, cells}, grading, {true, true}));
  const Layout& layout = grid.layout();
  const Metric metric(grid, staggered);
  const auto u = [](const Point& p) { return 1 + std::sin(2 * pi * p[1]) / 2; };
  const auto v = [](const Point& p) { return -0.7 + std::cos(2 * pi * p[0]); };
  FaceField flux = make_face_field(layout);
  volume_flux(layout, Metric(grid), {sampled(grid, u), sampled(grid, v), {}}, flux);
  Field phi(layout);
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    const Point p = node_of(grid, cell, staggered);
    phi[n] = std::sin(2 * pi * (p[0] + p[1]));
  });
  grid.halo().exchange(phi);

  Stencil matrix(layout, Stencil::general);
  Field outflow(layout);
  Field gain(layout);
  assemble_transport(layout, layout.rows(), nullptr, flux, matrix, staggered);
  multiply(layout, layout.rows(), matrix, phi, outflow);
  if (corrected) {
    FaceField own = flux;
    if (staggered >= 0) staggered_flux(layout, flux, staggered, own);
    const RegionMap regions(grid);
    FluxCorrection correction(grid, regions);
    correction.compute(metric, own, phi);
    correction.add_to(layout.rows(), gain);
  }
  for_each_cell(layout.rows(), [&](Index n, const Triple& cell) {
    const Point p = node_of(grid, cell, staggered);
    const double exact = (u(p) + v(p)) * 2 * pi * std::cos(2 * pi * (p[0] + p[1]));
    outflow[n] = std::abs(outflow[n] - gain[n] - exact * metric.volume.at(cell));
  });
  const Samples errors = gather(grid, outflow);
  return std::reduce(errors.begin(), errors.end()) / grid.domain().cell_count();
}

TEST(Operators, ConvectionIsFirstOrderUpwindAndSecondCorrected) {
  for (const double grading : {1.0, 2.0}) {
    for (const int staggered : {Metric::centred, 0, 1}) {
      EXPECT_NEAR(
          order_of([&](int n) { return convection_error(n, grading, staggered, false); }, 64), 1,
          0.1);
      EXPECT_NEAR(
          order_of([&](int n) { return convection_error(n, grading, staggered, true); }, 64), 2,
          0.15);
    }
  }
}

TEST(Operators, AFacesValueLiesBetweenThoseOfItsCellsOnAGradedGrid) {
  const Grid grid(PETSC_COMM_WORLD, box({6, 1}, 9, {true, true}));
  const Layout& layout = grid.layout();
  const Metric metric(grid);
  const RegionMap regions(grid);
  FluxCorrection correction(grid, regions);
  Random random(7);
  for (int trial = 0; trial < 200; ++trial) {
    const double speed = trial % 2 == 0 ? 1 : -1;
    FaceField flux = make_face_field(layout);
    volume_flux(layout, metric,
                {sampled(grid, [&](const Point& /*p*/) { return speed; }), Field(layout), {}},
                flux);
    Samples values(6);
    for (double& value : values) value = random.between(0, 1);
    Field phi(layout);
    for_each_cell(layout.rows(),
                  [&](Index n, const Triple& cell) { phi[n] = values[grid.start()[0] + cell[0]]; });
    grid.halo().exchange(phi);
    correction.compute(metric, flux, phi);
    for_each_cell(layout.rows(), [&](Index n, const Triple& /*cell*/) {
      const double on_face = phi[speed > 0 ? n - 1 : n] + correction.fluxes()[0][n] / flux[0][n];
      EXPECT_GE(on_face, std::min(phi[n - 1], phi[n]) - 1e-14) << trial;
      EXPECT_LE(on_face, std::max(phi[n - 1], phi[n]) + 1e-14) << trial;
    });
  }
}

/// The liquid of Example 1, superheated, in a periodic square of side 10 mm without gravity.
Case periodic_melt(int cells, const Settings& settings) {
  return small_cavity(
      Settings{fmt::format("domain={{size: [0.01, 0.01], cells: [{0}, {0}]}}", cells), "gravity=0",
               "initial.temperature=260", "time.end=1e9", tight_solvers(),
               "boundaries={x_min: &p {flow: periodic}, x_max: *p, y_min: *p, y_max: *p}"} +
      settings);
}

/// Runs a Taylor-Green vortex carried along x, an exact solution of the Navier-Stokes equations.
Samples vortex_error(int cells, double step, const char* convection) {
  Simulation simulation(PETSC_COMM_WORLD,
                        periodic_melt(cells, {fmt::format("time.step={}", step), convection,
                                              "alloy.viscosity=7e-3"}));
  const Grid& grid = simulation.grid();
  const auto exact = [&](int axis, double time) {
    const double k = 2 * pi / 0.01;
    const double speed = 1e-3 * std::exp(-2e-6 * k * k * time);
    Field field(grid.layout());
    for_each_cell(grid.layout().rows(), [&](Index n, const Triple& cell) {
      const Point p = node_of(grid, cell, axis);
      const double x = k * (p[0] - 2e-3 * time);
      field[n] = axis == 0 ? 2e-3 + speed * std::sin(x) * std::cos(k * p[1])
                           : -speed * std::cos(x) * std::sin(k * p[1]);
    });
    return field;
  };
  simulation.state().velocity = {exact(0, 0), exact(1, 0), {}};
  simulation.restore(simulation.clock());
  run_until(simulation, 0.4);
  Samples error = gather(grid, simulation.state().velocity[1]);
  const Samples expected = gather(grid, exact(1, 0.4));
  for (std::size_t n = 0; n < error.size(); ++n) error[n] -= expected[n];
  return error;
}

TEST(Operators, MomentumAndProjectionConvergeToTheTaylorGreenVortex) {
  const auto error = [](int cells,
                        const char* convection) {  // the step shrinks as the cell squared
    const Samples values = vortex_error(cells, 6.4 / (cells * cells), convection);
    return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0)) / cells;
  };
  EXPECT_NEAR(order_of([&](int n) { return error(n, "numerics.convection=upwind"); }, 16), 1, 0.2);
  EXPECT_GT(order_of([&](int n) { return error(n, "numerics.convection=second_order"); }, 16), 2);
  for (const auto& [name, order] :
       {std::pair("numerics.scheme=published", 1), {"numerics.scheme=large_step", 2}}) {
    const auto by_step = [scheme = name](int steps) {
      return largest_difference(vortex_error(12, 0.4 / steps, scheme),
                                vortex_error(12, 0.2 / steps, scheme));
    };
    EXPECT_NEAR(order_of(by_step, 16), order, 0.1) << name;
  }
}

void set_concentration(Simulation& simulation,
                       const std::function<double(const Point&)>& function) {
  simulation.state().concentration = simulation.state().liquid_concentration =
      sampled(simulation.grid(), function);
  simulation.restore(simulation.clock());
}

TEST(Operators, SoluteDiffusesAtItsRate) {
  const auto error = [](int cells) {
    Simulation simulation(
        PETSC_COMM_WORLD,
        periodic_melt(cells, {"alloy.liquid_diffusivity=1e-6",
                              fmt::format("time.step={}", 6.4 / (cells * cells))}));
    const auto at_time = [](double time) {
      return [=](const Point& p) {
        return 10 + std::sin(200 * pi * p[0]) * std::exp(-1e-6 * std::pow(200 * pi, 2) * time);
      };
    };
    set_concentration(simulation, at_time(0));
    run_until(simulation, 1);
    return largest_difference(gather(simulation.grid(), simulation.state().concentration),
                              gather(simulation.grid(), sampled(simulation.grid(), at_time(1))));
  };
  EXPECT_NEAR(order_of(error, 16), 2, 0.1);
}

TEST(Operators, SecondOrderTransportIsBoundedAtAnyCourantNumber) {
  for (const double courant : {0.3, 2.0, 20.0}) {
    Simulation simulation(PETSC_COMM_WORLD,
                          periodic_melt(20, {"numerics.convection=second_order",
                                             fmt::format("time.step={}", courant / 2)}));
    simulation.state().velocity[0].fill(1e-3);
    simulation.state().velocity[1].fill(-0.4e-3);
    set_concentration(simulation,
                      [](const Point& p) { return p[0] < 0.004 && p[1] < 0.006 ? 12 : 9; });
    const double content = simulation.diagnostics().solutes[0].mean_excess;
    for (int step = 0; step < 20; ++step) {
      simulation.step(1e9);
      EXPECT_GE(simulation.diagnostics().solutes[0].least, 9 - 1e-9);
      EXPECT_LE(simulation.diagnostics().solutes[0].most, 12 + 1e-9);
    }
    EXPECT_NEAR(simulation.diagnostics().solutes[0].mean_excess, content, 1e-13);
  }
}

}  // namespace
}  // namespace ingot::test
