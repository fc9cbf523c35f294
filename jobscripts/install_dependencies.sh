#!/usr/bin/env bash
# Installs what is missing, with apt, as root or through sudo.
#   install_dependencies.sh GROUP...      groups: build plot test ci
set -euo pipefail

packages_of() {
  case $1 in
    build) echo g++ make cmake pkg-config openmpi-bin libopenmpi-dev libpetsc-real-dev \
      libhdf5-openmpi-dev libyaml-cpp-dev libcli11-dev libfmt-dev nlohmann-json3-dev libmuparser-dev zlib1g-dev ;;
    plot) echo python3-h5py python3-matplotlib python3-scipy ;;
    test) echo libgtest-dev ;;
    ci) echo clang-format clang-tidy shellcheck flake8 mypy python3-paraview dpkg-dev file git \
      chromium python3-jsonschema python3-yaml python3-xarray python3-pip python3-setuptools python3-wheel ;;
    *) echo "install_dependencies.sh: there is no group '$1'" >&2 && return 2 ;;
  esac
}

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

missing=()
for group in "${@:-build}"; do
  packages=$(packages_of "$group")
  for package in $packages; do
    is_installed "$package" || missing+=("$package")
  done
done
((${#missing[@]})) || exit 0
# PETSc would otherwise bring the reference BLAS, whose dot products take a tenth of a run.
[[ " ${missing[*]} " != *" libpetsc-real-dev "* ]] || missing+=(libopenblas0-serial)

as_root=()
((EUID == 0)) || as_root=(sudo)
if ! command -v apt-get >/dev/null || { ((EUID != 0)) && ! command -v sudo >/dev/null; }; then
  echo "Cannot install here. Load modules for, or ask for: ${missing[*]} (see docs/clusters.md)" >&2
  exit 1
fi
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
