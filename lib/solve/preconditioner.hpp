// Preconditioners that work on the diagonals themselves, registered with PETSc as PC types.
#pragma once

#include <memory>
#include <string_view>

#include "assembly/stencil.hpp"
#include "grid/grid.hpp"

namespace ingot {

class Preconditioner {
 public:
  virtual ~Preconditioner() = default;
  /// `matrix` must stay as it is while apply() is used.
  virtual void set_up(const Stencil& matrix, const MatrixTraits& traits) = 0;
  /// Writes `rows` of the correction, which must be zero everywhere else, ghosts included.
  virtual void apply(Rows rows, const Field& residual, Field& correction) = 0;
  /// Whether it can work on less than all rows of such a matrix.
  [[nodiscard]] virtual bool takes_parts(const MatrixTraits& traits) const = 0;
};

inline constexpr const char* multigrid_name = "ingot_mg";
inline constexpr const char* gauss_seidel_name = "ingot_sgs";
inline constexpr const char* automatic_name = "ingot_auto";

/// One of those, which reads its options with this prefix.
std::unique_ptr<Preconditioner> make_preconditioner(std::string_view type, const Grid& grid,
                                                    const char* prefix);

/// Makes them available as PC types.
void register_preconditioners();

/// Whether a PC type is one of those, and so needs make_stencil_matrix().
bool works_on_stencil(std::string_view pc_type);

}  // namespace ingot
