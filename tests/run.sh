#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
#   run.sh [--sanitize] [CTEST_OPTION]...
set -euo pipefail

sanitize=OFF
if [[ ${1:-} == --sanitize ]]; then
  sanitize=ON
  : "${INGOT_BUILD_DIR:=$(cd "$(dirname "$0")/.." && pwd)/build-sanitize}"
  shift
fi
# shellcheck source=jobscripts/common.sh
source "$(dirname "$0")/../jobscripts/common.sh"

has_plotting_python || install_missing plot || echo "The command-line tests will be left out." >&2
options=("-DINGOT_SANITIZE=$sanitize" -DINGOT_TESTS=ON "-DINGOT_WERROR=${CI:-OFF}")
configure "${options[@]}"
if ! grep -q add_test "$build/tests/CTestTestfile.cmake"; then  # GoogleTest was not found
  install_missing test
  configure "${options[@]}"
fi
compile --target ingot_checks
ctest --test-dir "$build" --parallel "$cores" --output-on-failure --no-tests=error "$@"
