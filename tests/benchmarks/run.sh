#!/usr/bin/env bash
# Builds, then prints the tables of docs/performance.md. All of it takes about 25 minutes and 4 GB.
# The sections `accuracy` and `channels`, for docs/validation.md, take an hour more and run only by name,
# as do `casting_gains`, `many_ranks` and `largest_grid`.
#   run.sh [--baseline REVISION] [SECTION]...
# The sections that compare with a baseline build that git revision too; by default, release 0.1.0.
set -euo pipefail
# shellcheck source=jobscripts/common.sh
source "$(dirname "$0")/../../jobscripts/common.sh"

revision=d8d162e
if [[ ${1:-} == --baseline ]]; then
  revision=${2:?--baseline needs a git revision}
  shift 2
fi

has_plotting_python || install_missing plot
configure -DINGOT_SANITIZE=OFF -DINGOT_TESTS=ON
compile --target ingot_program ingot_kernels >&2

baseline=()
if [[ $# == 0 || $* == *gains* ]]; then
  folder=$build/baseline/$(git -C "$root" rev-parse --verify "$revision^{commit}")
  if [[ ! -x $folder/build/bin/ingot ]]; then
    mkdir -p "$folder"
    git -C "$root" archive "$revision" | tar -x -C "$folder"
    cmake -S "$folder" -B "$folder/build" -DINGOT_TESTS=OFF >&2
    cmake --build "$folder/build" --parallel "$cores" --target ingot_program >&2
  fi
  baseline=(--baseline "$folder/build")
fi
prepare_mpi
PYTHONPATH=$root/app/python "$(plotting_python)" -B "$root/tests/benchmarks/benchmark.py" "${baseline[@]}" "$build" "$@"
