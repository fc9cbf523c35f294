// Times the unit of cost (one AIJ MatMult), the memory bandwidth and the main kernels on the grid
// of a case, and prints them as JSON:   ingot_kernels CASE [key=value]...
#include <fmt/format.h>

#include "assembly/convection.hpp"
#include "assembly/diffusion.hpp"
#include "ingot/ingot.hpp"
#include "input/shipped.hpp"
#include "run/stopping.hpp"
#include "scheme/initial_state.hpp"
#include "solve/gauss_seidel.hpp"
#include "solve/multigrid.hpp"
#include "time/simulation.hpp"

namespace ingot {
namespace {

/// The median over batches, in seconds a call.
double time_of(const std::function<void()>& work) {
  std::array<double, 7> batches{};
  work();
  for (double& batch : batches) {
    const Stopwatch watch;
    int calls = 0;
    for (; watch.seconds() < 0.04; ++calls) work();
    batch = watch.seconds() / calls;
  }
  std::sort(batches.begin(), batches.end());
  return batches[3];
}

/// Bytes a second of a = b + 3 c on arrays far larger than any cache.
double triad_bandwidth() {
  constexpr std::size_t size = std::size_t{1} << 24;
  std::vector<double> a(size);
  const std::vector<double> b(size, 1);
  const std::vector<double> c(size, 2);
  return 24.0 * size / time_of([&] {
           for (std::size_t n = 0; n < size; ++n) a[n] = b[n] + 3 * c[n];
         });
}

void measure(const Case& input) {
  const Grid grid(PETSC_COMM_WORLD, input.domain);
  const Layout& layout = grid.layout();
  const Metric cells(grid);
  const double dim = grid.dim();
  // `doubles` is the least that a kernel must read and write for each cell.
  const auto report = [&](const char* name, double doubles, const std::function<void()>& work) {
    fmt::print("  \"{}\": {{\"seconds\": {:.6g}, \"bytes\": {:.0f}}},\n", name, time_of(work),
               8 * doubles * input.domain.cell_count());
  };

  Pool<Field> fields(SolverSpace::most_fields, [&] { return Field(grid.layout()); });
  SolverSpace space(grid, fields);
  petsc::check(VecSet(space.rhs(), 1));
  const FaceField faces = make_face_field(layout, 1);
  Stencil diffusion = probe_diffusion(grid, cells, 1, {});
  const auto constant = DiffusionRows::distinct_of(layout, diffusion);
  Stencil matrix(layout, Stencil::general);
  assemble_transport(layout, layout.rows(), &constant, faces, matrix);
  const auto aij = make_aij_matrix(grid);
  const auto shell = make_stencil_matrix(grid, fields);
  aij->load(matrix);
  shell->load(matrix);

  fmt::print("{{\n");
  report("AIJ MatMult", 1.5 * (2 * dim + 1) + 2.5,
         [&] { petsc::check(MatMult(aij->mat(), space.rhs(), space.solution())); });
  report("stencil MatMult", 2 * dim + 3,
         [&] { petsc::check(MatMult(shell->mat(), space.rhs(), space.solution())); });
  report("stencil into AIJ", 2 * (2 * dim + 1), [&] { aij->load(matrix); });
  report("convection assembly", 3 * dim + 1,
         [&] { assemble_transport(layout, layout.rows(), &constant, faces, matrix); });
  report("diffusion by probing", dim + 1, [&] { probe_diffusion(grid, cells, 1, {}); });
  report("diffusion by vectorized assembly", 2 * dim + 1,
         [&] { assemble_diffusion(layout, cells, faces, diffusion); });

  const Field residual(layout, 1);
  Field correction(layout);
  GaussSeidel sweeps(layout);
  sweeps.set_up(matrix, {});
  report("Gauss-Seidel sweep", 2 * dim + 4,
         [&] { sweeps.apply(layout.rows(), residual, correction); });
  Multigrid multigrid(grid, 4);
  report("multigrid set-up", 1.5 * (dim + 1) + 0.5, [&] { multigrid.set_up(diffusion, {}); });
  report("multigrid cycle", 3 * (dim + 5) + 2,
         [&] { multigrid.apply(layout.rows(), residual, correction); });

  State state = initial_state(RegionMap(grid), input.model, input.initial);
  Field capacity(layout);
  const ConstCells before = std::as_const(state).cells();
  const Cells after = state.cells();
  report("equilibrium", 6, [&] {
    for (const Row row : layout.rows()) {
      input.model.closure->equilibrate(before, after, capacity.data(), {row.start, row.end()});
    }
  });
  fmt::print("  \"bandwidth\": {:.6g}\n}}\n", triad_bandwidth());
}

}  // namespace
}  // namespace ingot

int main(int argc, char** argv) {
  try {
    const ingot::Session session(1, argv);
    const ingot::ShippedFile file =
        ingot::read_file_or_shipped(argc > 1 ? argv[1] : "sn10pb_cavity", "cases");
    ingot::measure(
        ingot::parse_case(file.text, file.name, {argv + std::min(argc, 2), argv + argc}));
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
