# shellcheck shell=bash
# Shared by the scripts that build and run ingot on this machine.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${INGOT_BUILD_DIR:-$root/build}
cores=$(getconf _NPROCESSORS_ONLN)

install_missing() { "$root/jobscripts/install_dependencies.sh" "$@"; }

# Configures with these CMake arguments. Packages are installed only if that fails, so a machine
# that has the libraries from modules is left alone.
configure() {
  mkdir -p "$build"
  cmake -S "$root" -B "$build" "$@" >"$build/configure.log" 2>&1 && return
  install_missing build || { cat "$build/configure.log" >&2 && return 1; }
  rm -f "$build/CMakeCache.txt"
  cmake -S "$root" -B "$build" "$@"
}

compile() { cmake --build "$build" --parallel "$((cores < 16 ? cores : 16))" "$@"; }

# Prints the first Python that has h5py and matplotlib.
plotting_python() {
  local python
  for python in ${INGOT_PYTHON:+"$INGOT_PYTHON"} $(type -aP python3) /usr/bin/python3; do
    "$python" -c 'import h5py, matplotlib' 2>/dev/null && echo "$python" && return
  done
  return 1
}

has_plotting_python() { plotting_python >/dev/null; }

# Lets Open MPI run as root and with more ranks than cores, and keeps BLAS threads off those cores.
prepare_mpi() {
  export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
  ((EUID != 0)) || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}
