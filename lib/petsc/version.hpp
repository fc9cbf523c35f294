// Everything that depends on the version or the build of PETSc.
#pragma once

#include <petscksp.h>

#if PETSC_VERSION_LT(3, 18, 0)
#error "ingot needs PETSc 3.18 or later"
#endif
#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "ingot needs a PETSc built for real numbers in double precision"
#endif

namespace ingot::petsc {

#if PETSC_VERSION_LT(3, 19, 0)
inline constexpr PetscErrorCode success = 0;
#else
inline constexpr PetscErrorCode success = PETSC_SUCCESS;
#endif

/// The type to which MatShellSetOperation wants its function cast, which differs between releases.
template <class Function>
Function shell_operation_of(PetscErrorCode (*)(Mat, MatOperation, Function));
using ShellOperation = decltype(shell_operation_of(MatShellSetOperation));

/// Says whether -ksp_diagonal_scale is on, which PETSc 3.26 no longer has, and has each solve undo
/// it. Otherwise the matrix would stay scaled, and the next one not be.
inline PetscErrorCode undo_diagonal_scaling([[maybe_unused]] KSP ksp, PetscBool* scales) {
#if PETSC_VERSION_LT(3, 26, 0)
  const PetscErrorCode code = KSPSetDiagonalScaleFix(ksp, PETSC_TRUE);
  return code != success ? code : KSPGetDiagonalScale(ksp, scales);
#else
  *scales = PETSC_FALSE;
  return success;
#endif
}

#ifdef PETSC_HAVE_HYPRE
inline constexpr bool has_hypre = true;
#else
inline constexpr bool has_hypre = false;
#endif

/// Messages sent and reductions joined by this rank so far; zero if PETSc does not log.
struct Traffic {
  double messages = 0;
  double reductions = 0;
  double bytes = 0;  ///< of the messages
};

inline Traffic traffic() {
#ifdef PETSC_USE_LOG
  return {petsc_isend_ct + petsc_send_ct, petsc_allreduce_ct, petsc_isend_len + petsc_send_len};
#else
  return {};
#endif
}

}  // namespace ingot::petsc
