#!/usr/bin/env bash
# Builds a Debian package that runs on any processor of this architecture. It needs dpkg-dev and file.
set -euo pipefail
: "${INGOT_BUILD_DIR:=$(cd "$(dirname "$0")/.." && pwd)/build-package}"
# shellcheck source=jobscripts/common.sh
source "$(dirname "$0")/common.sh"

configure -DINGOT_NATIVE=OFF -DINGOT_TESTS=OFF -DCMAKE_INSTALL_PREFIX=/usr
compile --target package
