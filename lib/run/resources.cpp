#include "run/resources.hpp"

#include <fmt/core.h>

#include <limits>

#include "grid/grid.hpp"
#include "petsc/collective.hpp"
#include "petsc/launch.hpp"

namespace ingot {

double memory_estimate(const Case& input) {
  const Domain& domain = input.domain;
  double padded = 1;
  for (int axis = 0; axis < domain.dim; ++axis) padded *= domain.cells(axis) + 2;
  const double fields = domain.dim == 2 ? 650 : 850;
  const double matrices = input.solver_preset == "fast" ? 0 : domain.dim == 2 ? 1100 : 1200;
  return fields * padded + matrices * domain.cell_count();
}

void require_resources(MPI_Comm comm, const Case& input) {
  const Node& cells = input.resolved["domain"]["cells"];
  const int ranks = size_of(comm);
  require_process_grid(input.domain, ranks);

  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const double needed = memory_estimate(input) * size_of(node) / ranks;
  MPI_Comm_free(&node);
  together(comm, [&] {
    if (needed > available_memory()) {
      cells.fail(
          fmt::format("this needs about {:.3g} GB of memory on a node that has {:.3g} GB; use more "
                      "nodes or fewer cells",
                      needed / 1e9, available_memory() / 1e9));
    }
  });
  // A rank's matrix has seven entries a row, and multigrid set-up multiplies that.
  const double most_cells = static_cast<double>(std::numeric_limits<PetscInt>::max()) / 32;
  if (input.domain.cell_count() / ranks > most_cells) {
    cells.fail(fmt::format(
        "more than {:.3g} cells on a rank would overflow PETSc's indices; use more ranks",
        most_cells));
  }
}

}  // namespace ingot
