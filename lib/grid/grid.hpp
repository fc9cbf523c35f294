#pragma once

#include <memory>

#include "grid/domain.hpp"
#include "grid/halo.hpp"
#include "petsc/handle.hpp"

namespace ingot {

/// For each axis, how many cells each rank along it has. If it is empty, they are shared evenly.
using Ownership = std::array<std::vector<int>, 3>;

/// A Domain divided among ranks by a DMDA. Scalars sit at cell centres and each velocity component
/// on its cell's lower face, so all unknowns share one layout and one sparsity pattern.
class Grid {
 public:
  Grid(MPI_Comm comm, Domain domain, const Ownership& ownership = {});
  /// The same grid with a cropped layout. All ranks must crop theirs.
  Grid(const Grid& whole, Layout part);

  [[nodiscard]] MPI_Comm comm() const { return comm_; }
  [[nodiscard]] DM dm() const { return *dm_; }
  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] int dim() const { return domain_.dim; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Halo& halo() const { return halo_; }
  [[nodiscard]] const Neighbours& neighbours() const { return neighbours_; }

  /// Global indices of this rank's first cell.
  [[nodiscard]] const Triple& start() const { return start_; }
  /// How many cells each rank along `axis` has.
  [[nodiscard]] std::vector<int> ownership(int axis) const;

  [[nodiscard]] Point centre(const Triple& local) const;
  /// A cell's place in the x-fastest order of the whole domain, whatever the ranks.
  [[nodiscard]] Index natural_index(const Triple& local) const;
  /// The owned cells that touch a wall; none on other ranks or on a periodic axis.
  [[nodiscard]] std::vector<Row> wall_rows(int wall) const;

 private:
  Domain domain_;
  std::shared_ptr<const petsc::OwnedDM> dm_;
  MPI_Comm comm_;
  Triple start_;
  Neighbours neighbours_;
  Layout layout_;
  Halo halo_;
};

/// process_grid(), or an error that says why there is none.
Triple require_process_grid(const Domain& domain, int ranks);

}  // namespace ingot
