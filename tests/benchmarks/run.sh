#!/usr/bin/env bash
# Builds, then prints the tables of docs/performance.md. All of it takes about 20 minutes and 5 GB.
#   run.sh [SECTION]...
set -euo pipefail
# shellcheck source=jobscripts/common.sh
source "$(dirname "$0")/../../jobscripts/common.sh"

has_plotting_python || install_missing plot
configure -DINGOT_SANITIZE=OFF -DINGOT_TESTS=ON
compile --target ingot_program ingot_kernels >&2
prepare_mpi
"$(plotting_python)" -B "$root/tests/benchmarks/benchmark.py" "$build" "$@"
